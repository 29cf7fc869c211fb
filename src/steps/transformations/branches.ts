import { configurationError } from '../../errors.js';
import { quoted } from '../../messages.js';
import { checkOptions } from '../../yaml/check-options.js';
import { type Mapping, without } from '../../yaml/mapping.js';
import { flag, openObject, optional, text } from '../../yaml/option.js';
import { subjectsAmong } from './arquero/other-tables.js';
import {
  declareTransformation,
  eachTable,
  type Transformation,
  type TransformationStep,
} from './transformation.js';

const tableKey = { ...text, schema: { ...text.schema, minLength: 1 } };
const newKeyOptions = {
  new_key: optional(tableKey, 'Keeps the selected table as it is, and puts the result under this key.'),
};
const newKeyShape = openObject(newKeyOptions);

export const copy = declareTransformation({
  id: 'copy',
  summary: 'Puts a table under a second key, so that later steps can change each by itself.',
  options: {
    new_key: optional(tableKey, 'The key of the copy. Without one, nothing changes, as in pandas.'),
    deep: optional(flag, 'Accepted for pandas. It changes nothing.'),
  },
  example: { new_key: 'all_visits' },
  prepare({ new_key: key }, context) {
    const unchanged = eachTable((frame) => frame);
    if (key !== undefined) return branching(unchanged, key);
    context.warn({ message: 'copy does nothing without "new_key"', hint: 'add that, or remove the step' });
    return unchanged;
  },
});

/** Adds the option `new_key` to a transformation that makes one table from one. */
export function withNewKey(transformation: Transformation): Transformation {
  const { id, aliases, summary, example } = transformation;
  return {
    id,
    aliases,
    summary,
    example,
    get options() {
      return { ...transformation.options, ...newKeyOptions };
    },
    prepare: (options, context) => prepareWithNewKey(options, (own) => transformation.prepare(own, context)),
  };
}

/** `prepare` gets the options other than `new_key`. */
export async function prepareWithNewKey(
  options: Mapping,
  prepare: (own: Mapping) => TransformationStep | Promise<TransformationStep>,
): Promise<TransformationStep> {
  const { new_key: key } = checkOptions(newKeyShape, options);
  const step = await prepare(without(options, ['new_key']));
  return key === undefined ? step : branching(step, key);
}

function branching(step: TransformationStep, key: string): TransformationStep {
  function source<Table>(selected: ReadonlyMap<string, Table>): ReadonlyMap<string, Table> {
    const tables = subjectsAmong(selected, step.otherTables ?? []);
    if (tables.size <= 1) return tables;
    const keys = [...tables.keys()];
    throw configurationError(`"new_key" names one result, but the step selects the tables ${quoted(keys)}`, {
      hint: `choose one, as in include: ${keys[0]}`,
      at: ['new_key'],
    });
  }
  const renamed = <Table>(results: ReadonlyMap<string, Table>) =>
    new Map([...results.values()].map((table) => [key, table]));
  return {
    ...step,
    keepsSelected: true,
    run: async (selected, context) => renamed(await step.run(source(selected), context)),
    trace: (selected, context) => renamed(step.trace(source(selected), context)),
  };
}
