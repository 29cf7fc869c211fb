import { castCell } from '../frame/expression/cast.js';
import type { ColumnType } from '../frame/expression/types.js';
import { TextBuilder } from '../frame/table/builder.js';
import { TextVector, type Vector } from '../frame/table/vector.js';

/** The values, of a column of `type`, as they are written. */
export function asText(vector: Vector, type: ColumnType = 'string'): TextVector {
  if (vector instanceof TextVector) return vector;
  const builder = new TextBuilder(vector.length);
  for (let row = 0; row < vector.length; row++) builder.push(castCell(vector.get(row), type, 'string'));
  return builder.finish();
}
