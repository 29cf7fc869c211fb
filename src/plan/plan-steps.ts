import type { TraceContext } from '../steps/step.js';
import type { SchemaStep } from '../steps/validations/schemas/prepare-schema.js';
import type { ValidationStep } from '../steps/validations/validation.js';
import { mapOver } from '../yaml/mapping.js';
import type { PlannedStep, Selected } from './plan.js';
import type { Prepared, PreparedTransformation, StepPreparer } from './prepare-steps.js';
import type { Reporter } from './problem-collector.js';
import type { TableKeys } from './table-keys.js';

/**
 * Prepares every step, so that all their mistakes are found, and places them as far as the tables can be followed.
 * Gives whether they could be followed to the end.
 */
export async function planSteps(
  preparer: StepPreparer,
  keys: TableKeys | undefined,
  reporter: Reporter,
): Promise<{ steps: PlannedStep[]; isWhole: boolean }> {
  const { load, transformations, validations } = reporter.stage;
  const placer = keys && new Placer(keys, reporter);
  let isWhole = placer !== undefined;
  if (load?.schema !== undefined) {
    const schema = await preparer.schema(load.schema, ['load', 'schema'], 'load.schema');
    isWhole &&= (schema && placer?.schemas([schema], 0)) === true;
  }
  for (const [index, entry] of transformations.entries()) {
    const prepared = entry && (await preparer.transformation(entry, ['transformations', index]));
    isWhole &&= (prepared && placer?.transformation(prepared, index + 1)) === true;
  }
  const prepared: Prepared<ValidationStep>[] = [];
  for (const [index, entry] of validations.entries()) {
    const validation = entry && (await preparer.validation(entry, ['validations', index]));
    if (validation) prepared.push(validation);
  }
  if (validations.length > 0)
    isWhole &&= placer?.round(prepared, 'validations', transformations.length + 1) === true;
  return { steps: placer?.steps ?? [], isWhole: isWhole && prepared.length === validations.length };
}

/** Each method gives whether the tables can still be followed. */
class Placer {
  readonly steps: PlannedStep[] = [];
  private readonly context: TraceContext = {
    stage: {},
    table: (key) => {
      throw new Error(`the columns of "${key}" are not known yet`);
    },
  };

  constructor(
    private readonly tables: TableKeys,
    private readonly reporter: Reporter,
  ) {}

  transformation(
    { step, at, label, selection, inputSchemas, outputSchemas }: PreparedTransformation,
    number: number,
  ): boolean {
    const others = step.otherTables ?? [];
    const keys = this.reporter.attempt(at, () => this.tables.select(selection, others, at));
    if (!keys || !this.schemas(inputSchemas, number, keys)) return false;
    const resultKeys = this.reporter.attempt(at, () => {
      const results =
        keys.length === 0
          ? []
          : [
              ...step
                .trace(
                  mapOver(keys, () => undefined),
                  this.context,
                )
                .keys(),
            ];
      this.tables.replace(keys, results);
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
      resultKeys,
      outputSchema: outputSchemas[0]?.step,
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
      this.reporter.attempt(at, () => {
        const selected = this.tables.select(selection, step.otherTables, at);
        validations.push({ step, at, keys: keys ?? selected });
        if (step.quarantines) this.tables.quarantine(keys ?? selected);
      });
    }
    for (const { step, keys: selected } of validations)
      this.tables.noteReferences(step.otherTables, selected);
    this.steps.push({ kind: 'validation', label, number, validations, schema });
    return validations.length === prepared.length;
  }
}
