import type { ColumnType } from '../../../frame/expression/types.js';
import { type DataValue, presentScalar } from '../../../yaml/option.js';
import { plainOf } from '../../../yaml/written-value.js';

/** YAML reads a code such as `999` as a number. */
export const code = presentScalar;

/** A code as a column of this type spells it: `1.0` is "1" among numbers. */
export function codeText(given: DataValue, type: ColumnType): string {
  return String(type === 'string' ? given : plainOf(given));
}
