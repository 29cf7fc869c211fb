// Keeps some rows of each column. A new array of a large column costs more in fresh memory than in copying.
import { SelectedVector, selectionOf, takeCodes, type Vector } from '../../frame/table/vector.js';

/** A selection keeps its whole source in memory, so fewer rows than this are copied. */
const MIN_SHARE = 0.5;

/** As `take`, for the columns of one table, with no copy of their values where most of the rows stay. */
export function selecting(rows: Int32Array): (vector: Vector) => Vector {
  const isEachFromSource = rows.length > 0 && !rows.includes(-1);
  // Columns that have been through the same filters share their rows.
  const composed = new Map<Int32Array, Int32Array>();
  function within(earlier: Int32Array): Int32Array {
    const own = composed.get(earlier) ?? takeCodes(earlier, rows, new Int32Array(rows.length));
    composed.set(earlier, own);
    return own;
  }
  return (vector) => {
    const { source, rows: earlier } = selectionOf(vector);
    const own = earlier ? within(earlier) : rows;
    return isEachFromSource && own.length >= MIN_SHARE * source.length
      ? new SelectedVector(source, own)
      : source.take(own);
  };
}
