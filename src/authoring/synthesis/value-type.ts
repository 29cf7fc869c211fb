import { timeTypeOf } from '../../frame/expression/strftime.js';
import { parseIsoTime } from '../../frame/expression/time.js';
import type { ColumnType } from '../../frame/expression/types.js';
import { type Constraint, ofKind } from './constraints.js';
import type { ValueType } from './numbers-and-times.js';
import type { ColumnSpec } from './table-spec.js';

/** What kind of value a column gets: by its dtype, else by its checks. Undefined if neither tells. */
export function valueTypeOf(
  { dtypes }: ColumnSpec,
  constraints: readonly Constraint[],
): ValueType | undefined {
  const declared = dtypes.find(({ holdsAnything }) => !holdsAnything);
  if (declared && declared.type !== 'string') return declared;
  const hints = ofKind(constraints, 'type');
  const dateFormat = hints.find((hint) => hint.dateFormat)?.dateFormat;
  if (dateFormat) return { type: timeTypeOf(dateFormat), dateFormat };
  const bounds = ofKind(constraints, 'limit').flatMap(({ bound }) =>
    typeof bound === 'object' ? [] : [bound],
  );
  const [type = declared?.type] = [...hints.map((hint) => hint.type), ...typesOf(bounds)].filter(
    // Text may spell dates, but does not compare as numbers do.
    (hinted) => !declared || hinted.startsWith('date') || hinted === 'instant',
  );
  if (type) return { type };
  return constraints.some(({ kind }) => !['limit', 'copy', 'none_of'].includes(kind))
    ? { type: 'string' }
    : undefined;
}

function typesOf(bounds: readonly (string | number | boolean)[]): ColumnType[] {
  const numbers = bounds.filter((bound) => typeof bound === 'number');
  if (numbers.length === 0) return bounds.map((bound) => parseIsoTime(String(bound))?.type ?? 'string');
  const isWide = numbers.length === 1 || Math.max(...numbers) - Math.min(...numbers) > 1;
  return [isWide && numbers.every(Number.isInteger) ? 'integer' : 'float'];
}
