import { type Problem, StagerunError } from '../../../errors.js';
import { type Dtype, dtypeNamed } from '../../../formats/typing/dtype.js';
import { type Conversion, convert } from '../../../frame/expression/convert.js';
import { call, cast, column, countWhere, isPresent } from '../../../frame/expression/tree.js';
import { type Field, isFractional, zoneOf } from '../../../frame/expression/types.js';
import { warn } from '../../../frame/expression/warnings.js';
import { clockChangeFault } from '../../../frame/expression/zones.js';
import type { Frame } from '../../../frame/frame.js';
import { counted } from '../../../messages.js';
import { oneOf, optional, required, text } from '../../../yaml/option.js';
import type { RunContext } from '../../step.js';
import { atOption } from '../at-option.js';
import { markAsRead } from '../mark-as-read.js';
import { offendingRows } from '../offending-rows.js';
import { declareTransformation, eachTableWithRows } from '../transformation.js';
import { type ByColumn, byColumn, columnsNamedIn, valueFor } from './by-column.js';
import { copy } from './options.js';

interface Change extends Conversion {
  readonly field: Field;
  readonly spelling: string;
}

export const astype = declareTransformation({
  id: 'astype',
  summary: 'Converts columns to other types, and fails on a value that would be lost.',
  options: {
    dtype: required(
      byColumn(text),
      'The type for every column, or a mapping of columns to types, as pandas spells them.',
    ),
    errors: optional(
      oneOf('raise', 'ignore', 'coerce'),
      'With ignore, a column in which a value would be lost stays as it is. With coerce, that value becomes missing.',
    ),
    copy,
  },
  example: { dtype: { id: 'str', age: 'float64' } },
  prepare({ dtype, errors }) {
    if (typeof dtype === 'string') dtypeNamed(dtype, ['dtype']);
    else for (const [name, spelling] of Object.entries(dtype)) dtypeNamed(spelling, ['dtype', name]);
    const mayFail = errors === 'ignore';
    return eachTableWithRows(
      async (frame, context) => {
        const changes = changesIn(frame, dtype);
        for (const change of changes) warnOfZeros(change, context);
        if (errors === 'coerce') return coerced(frame, changes, context);
        const losses: (Problem | undefined)[] = [];
        for (const change of changes) losses.push(await lossIn(frame, change, context));
        const problems = losses.filter((loss) => loss !== undefined);
        if (problems.length > 0 && !mayFail) throw new StagerunError('run', problems);
        return frame.derive(
          changes.filter((_, index) => !losses[index]).map(({ field, value }) => [field.name, value]),
        );
      },
      (frame) => {
        const changes = changesIn(frame, dtype);
        return markAsRead(
          frame,
          changes.map(({ field }) => field.name),
        ).derive(changes.map(({ field, value }) => [field.name, mayFail ? cast(value, 'unknown') : value]));
      },
    );
  },
});

async function coerced(frame: Frame, changes: readonly Change[], { log }: RunContext): Promise<Frame> {
  const counts = await frame.summarise(
    changes.map(({ field, value, lost }) =>
      countWhere(call('and', isPresent(column(field.name)), call('or', lost, call('is_missing', value)))),
    ),
  );
  for (const [index, { field, spelling }] of changes.entries()) {
    const values = counted(Number(counts[index]), 'value');
    log.info(
      `column "${field.name}" of table "${frame.key}" became ${spelling}, which made ${values} missing`,
    );
  }
  return frame.derive(
    changes.map(({ field, value, lost }, index) => [
      field.name,
      counts[index] ? call('if', lost, null, value) : value,
    ]),
  );
}

function changesIn(frame: Frame, dtypes: ByColumn<string>): Change[] {
  atOption(['dtype'], () => frame.require(columnsNamedIn(dtypes)));
  return frame.fields.flatMap((field) => {
    const spelling = valueFor(dtypes, field.name);
    if (spelling === undefined) return [];
    const dtype = dtypeNamed(spelling);
    return dtype.holdsAnything ? [] : [{ field, spelling, ...conversion(field, dtype) }];
  });
}

function conversion(field: Field, dtype: Dtype): Conversion {
  const { type, range } = dtype;
  const { value, lost } = convert(field, dtype);
  const zone = zoneOf(field);
  if (type === 'datetime' && zone && zone !== 'UTC') {
    warn({
      message: `column "${field.name}" loses its zone ${zone}, and its times become those of UTC`,
      hint: `for the local times, derive op.parse_date(op.format_date(d.${field.name}, true)); for UTC, first give it the dtype "datetime64[ns, UTC]"`,
      mention: field.name,
    });
  }
  // Text that is declared to be text no longer counts as numbers or dates that failed to be read, or as a categorical.
  if (type === 'string' && (field.unparsed || field.categories || field.lostOrder))
    return { value: call('concat', column(field.name)), lost };
  if (!range) return { value, lost };
  const [min, max] = range;
  return { value, lost: call('or', lost, call('less', value, min), call('greater', value, max)) };
}

/** A value such as 250.00 that is cast to text is probably a code, and would become "250". */
function warnOfZeros({ field, spelling }: Change, { log }: RunContext): void {
  if (field.fixedDecimals === undefined || dtypeNamed(spelling).type !== 'string') return;
  log.warn({
    message: `column "${field.name}" was read as numbers, so its text lacks the trailing zeros that the file has`,
    hint: 'under "load", set its "dtype" to str to keep them, or to float to confirm that they are numbers',
  });
}

async function lossIn(
  frame: Frame,
  { field, spelling, lost }: Change,
  context: RunContext,
): Promise<Problem | undefined> {
  const rows = await offendingRows(frame, lost, field.name, context);
  if (rows === undefined) return undefined;
  const remedy = isFractional(field.type) ? 'round them first' : 'fix them with a replace step first';
  const zone = zoneOf(dtypeNamed(spelling));
  const clockChange =
    zone && zone !== 'UTC' && !field.unparsed
      ? `${remedy}; a local time that ${clockChangeFault(zone)}, needs an offset`
      : undefined;
  return {
    message: `column "${field.name}" of table "${frame.key}" cannot become ${spelling} without losing the value of ${rows}`,
    hint:
      field.unparsed?.hint ??
      clockChange ??
      `${remedy}, choose a type that holds them, or make them missing with "errors: coerce"`,
    at: ['dtype'],
    mention: field.name,
  };
}
