import type { StepEntry } from '../config/stage.js';
import type { TraceContext } from '../steps/step.js';
import { givesGroups } from '../steps/transformations/pandas/methods.js';
import type { SchemaStep } from '../steps/validations/schemas/static-schema.js';
import type { ValidationStep } from '../steps/validations/validation.js';
import { mapOver } from '../yaml/mapping.js';
import { CheckNames } from './check-names.js';
import type { Input, PlannedStep, Selected } from './plan.js';
import type { Prepared, PreparedTransformation, StepPreparer } from './prepare-steps.js';
import type { ProblemCollector } from './problem-collector.js';
import type { TableKeys } from './table-keys.js';

/**
 * Prepares every step, so that all their mistakes are found, and adds them to the plan as far as the tables can be followed.
 * Gives whether they could be followed to the end.
 */
export async function planSteps(
  preparer: StepPreparer,
  inputs: readonly Pick<Input, 'load' | 'keys'>[],
  keys: TableKeys | undefined,
  collector: ProblemCollector,
): Promise<{ steps: PlannedStep[]; isComplete: boolean }> {
  const { loads, transformations, validations } = collector.stage;
  const sequence = keys && new StepSequence(keys, collector);
  let isComplete = sequence !== undefined;
  for (const load of loads.filter(({ schema }) => schema !== undefined)) {
    const [, index] = load.at;
    const label = index === undefined ? 'load.schema' : `load[${index}].schema`;
    const schema = await preparer.schema(load.schema, [...load.at, 'schema'], label);
    const own = new Set(inputs.flatMap((input) => (input.load === load ? input.keys : [])));
    isComplete &&= (schema && sequence?.schemas([schema], 0, [...own])) === true;
  }
  const grouping: StepEntry[] = [];
  for (const [index, entry] of transformations.entries()) {
    if (entry && givesGroups(entry.id) && index + 1 < transformations.length) {
      grouping.push(entry);
      continue;
    }
    const before = grouping.splice(0);
    const prepared = entry && (await preparer.transformation(entry, ['transformations', index], before));
    isComplete &&= (prepared && sequence?.transformation(prepared, index + 1)) === true;
  }
  const prepared: Prepared<ValidationStep>[] = [];
  for (const [index, entry] of validations.entries()) {
    const validation = entry && (await preparer.validation(entry, ['validations', index]));
    if (validation) prepared.push(validation);
  }
  if (validations.length > 0)
    isComplete &&= sequence?.round(prepared, 'validations', transformations.length + 1) === true;
  return { steps: sequence?.steps ?? [], isComplete: isComplete && prepared.length === validations.length };
}

/** Each method gives whether the tables can still be followed. */
class StepSequence {
  readonly steps: PlannedStep[] = [];
  private readonly checkNames: CheckNames;
  private readonly context: TraceContext = {
    stage: {},
    table: (key) => {
      throw new Error(`the columns of "${key}" are not known yet`);
    },
  };

  constructor(
    private readonly tables: TableKeys,
    private readonly collector: ProblemCollector,
  ) {
    this.checkNames = new CheckNames(collector);
  }

  transformation(
    { step, at, label, selection, inputSchemas, outputSchemas }: PreparedTransformation,
    number: number,
  ): boolean {
    const others = step.otherTables ?? [];
    const keys = this.collector.attempt(at, () => this.tables.select(selection, others, at));
    if (!keys || !this.schemas(inputSchemas, number, keys)) return false;
    const replacedKeys = step.keepsSelected ? [] : keys;
    const resultKeys = this.collector.attempt(at, () => {
      const unknownColumns = mapOver(keys, () => undefined);
      const results = keys.length === 0 ? [] : [...step.trace(unknownColumns, this.context).keys()];
      this.tables.replace(replacedKeys, results);
      return results;
    });
    if (!resultKeys) return false;
    this.tables.noteReferences(others, keys);
    this.steps.push({
      kind: 'transformation',
      step,
      at,
      label,
      number,
      keys,
      replacedKeys,
      resultKeys,
      outputSchema: outputSchemas.find((schema) => !schema.step.inspectRows)?.step,
    });
    return this.schemas(outputSchemas, number, resultKeys);
  }

  schemas(schemas: readonly Prepared<SchemaStep>[], number: number, keys?: readonly string[]): boolean {
    return schemas.every((schema) =>
      this.round([schema], schema.label, number, { schema: schema.step, keys }),
    );
  }

  round(
    prepared: readonly Prepared<ValidationStep>[],
    label: string,
    number: number,
    { schema, keys }: { schema?: SchemaStep; keys?: readonly string[] } = {},
  ): boolean {
    const validations: Selected<ValidationStep>[] = [];
    for (const { step, at, selection } of prepared) {
      this.collector.attempt(at, () => {
        const selected = this.tables.select(selection, step.otherTables, at);
        validations.push({ step, at, keys: keys ?? selected });
        if (step.quarantines) this.tables.quarantine(keys ?? selected);
      });
    }
    for (const { step, keys: selected } of validations)
      this.tables.noteReferences(step.otherTables, selected);
    this.checkNames.addRound(validations);
    this.steps.push({ kind: 'validation', label, number, validations, schema });
    return validations.length === prepared.length;
  }
}
