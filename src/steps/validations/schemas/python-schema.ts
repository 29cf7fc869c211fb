// A schema that is a Python object. pandera runs it, so nothing is known of it until there are rows.
import { problemsOf, runError } from '../../../errors.js';
import { quoted } from '../../../messages.js';
import { withEntries, without } from '../../../yaml/mapping.js';
import type { PanderaOutcome, PythonObject } from '../../schema/python-object.js';
import type { PlanContext, RunContext } from '../../step.js';
import type { Inspection, Task } from '../validation.js';
import type { View } from '../view.js';
import { panderaTasks } from './pandera-tasks.js';
import { prepareStaticSchema, type SchemaStep, type SchemaUse } from './static-schema.js';

export function pythonSchema(
  name: string,
  schema: PythonObject,
  plan: PlanContext,
  { policy = { action: 'error' }, arguments: given, isValidation, typesTheFile }: SchemaUse,
): SchemaStep {
  const { pass_key_to_fn, pass_item_to_fn, expected } = given?.values ?? {};
  // dvc-stage keeps these from the function. Its step gives one true, which no `reduction` changes.
  const ours = ['pass_key_to_fn', 'pass_item_to_fn', 'reduction', ...(expected === true ? ['expected'] : [])];
  const written = without(given?.values ?? {}, ours);
  const optionsFor = (key: string) =>
    withEntries(written, [
      ...Object.entries(written),
      ...(pass_key_to_fn === true ? [['key', key] as const] : []),
      ...(pass_item_to_fn === true ? [['item', plan.item] as const] : []),
    ]);
  let textColumns: readonly string[] | undefined;
  return {
    fields: [],
    optionalFields: [],
    strict: false,
    otherTables: [],
    quarantines: policy.action === 'quarantine',
    sensitivityOf: () => policy.sensitive,
    masksSomething: policy.sensitive === true,
    wantsText: (column) => textColumns?.includes(column) === true,
    async beforeLoad() {
      if (typesTheFile) textColumns ??= await schema.textColumns(name);
    },
    trace: (frame) => ({
      mistakes: [],
      unmet: [],
      warnings: [],
      frame: isValidation ? frame : undefined,
      reads: frame.names,
    }),
    inspect: (view) => ({ view, tasks: [] }),
    async inspectRows(view, context) {
      const frame = view.rows.select(view.names);
      const outcome = await schema.runAsSchema(name, frame, optionsFor(frame.key), Object.keys(written));
      if (isValidation) {
        // dvc-stage throws pandera's result away, and a stage that moves must write the same values.
        warnOfChanges(name, outcome, view, context);
        return { view, tasks: panderaTasks(outcome.findings, view, policy, context) };
      }
      if (!outcome.keepsRows)
        throw runError(`${name} has a parser that drops or sorts rows`, {
          hint: 'do that in a transformation',
        });
      const parsed = view.withColumns(outcome.changed).showing(namesAfter(outcome, view));
      const converted = await coerced(outcome, parsed, plan, context);
      const tasks = panderaTasks(outcome.findings, parsed, policy, context);
      return { view: converted.view, tasks: [...tasks, ...converted.tasks] };
    },
  };
}

function warnOfChanges(name: string, outcome: PanderaOutcome, view: View, { log }: RunContext): void {
  const kept = namesAfter(outcome, view);
  const dropped = view.names.filter((column) => !kept.includes(column));
  const changed = outcome.changed.columns.map((column) => column.name);
  const changes = [
    ...(dropped.length > 0 ? [`drop ${quoted(dropped)}`] : []),
    ...(changed.length > 0 ? [`change or add ${quoted(changed)}`] : []),
  ];
  if (changes.length === 0) return;
  log.warn({
    message: `${name} would ${changes.join(' and ')}, but a schema in Python leaves table "${view.frame.key}" as it is here, as in dvc-stage`,
    hint: 'to have those changes, give it as "load.schema", "input_schema" or "output_schema"',
  });
}

/** The columns of the index stay where they stood. */
function namesAfter({ names }: PanderaOutcome, view: View): string[] {
  const after = [...names];
  for (const [at, name] of view.names.entries())
    if (view.rows.index.includes(name) && !after.includes(name)) after.splice(at, 0, name);
  return after;
}

/** `coerce` is done as in our own schemas, where pandera's would make 1 of 1.5. */
async function coerced(
  { findings }: PanderaOutcome,
  given: View,
  plan: PlanContext,
  context: RunContext,
): Promise<Inspection> {
  let view = given;
  const tasks: Task[] = [];
  for (const { columns, dtype, coerces, drops } of findings) {
    const [name] = columns;
    if (!coerces || name === undefined || !view.names.includes(name)) continue;
    const column = { name, dtype, coerce: true, nullable: true, drop_invalid_rows: drops };
    // A dtype that we do not know has been checked by pandera, and leaves its column as it is.
    const step = await prepareStaticSchema({ columns: [column] }, plan).catch(
      (error) => void problemsOf(error),
    );
    const inspection = step?.inspect(view, context);
    view = inspection?.view ?? view;
    tasks.push(...(inspection?.tasks ?? []).map((task) => ({ ...task, check: 'coerce' })));
  }
  return { view, tasks };
}
