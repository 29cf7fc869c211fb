// Summaries of a whole column for which one task would hold every value. Each is found in stages that need no such task.
import type { Cell, Field } from '../../frame/expression/types.js';
import { type SummaryInput, supported } from './dialect.js';
import type { Query } from './query.js';
import type { Session } from './session.js';

type Column = Omit<SummaryInput, 'counter'>;

/** Up to so many values, one task finds a quantile sooner than a sort would. */
export const MAX_GATHERED_VALUES = 1_000_000;
/** The size of one part of a set of bits. */
export const BITMAP_BYTES = 4096;

/** Sorts the values, and takes each quantile from the two rows beside it. */
export async function quantiles(
  session: Session,
  rows: Query,
  value: string,
  shares: readonly number[],
): Promise<Cell[]> {
  const present = session.where(rows, `${value} IS NOT NULL`);
  const order = { ...present.order, keys: [{ by: value }] };
  const sorted = await session.store({ ...present, columns: new Map(), order }, true, [value]);
  const { counter, bound: count } = sorted.order;
  const results = shares.map((share) => {
    const position = (count - 1) * share;
    const beside = `CASE WHEN ${counter} BETWEEN ${Math.floor(position)} AND ${Math.ceil(position)} THEN ${value} END`;
    const of = { value: beside, type: 'float', constant: position % 1, counter } as const;
    return supported(session.dialect.summaries.quantile)(of);
  });
  const select = `SELECT ${results.join(', ')} FROM ${sorted.source.name}`;
  return session.row(sorted.source, select, new Array(shares.length).fill('float'));
}

/** Each part of the set is a group of its own. */
export async function bitsAt(session: Session, { source, order }: Query, of: Column): Promise<Cell> {
  const offset = `${of.value} % ${8 * BITMAP_BYTES}`;
  const start = `${of.value} - ${offset}`;
  const part = { ...of, value: `(${offset})`, constant: BITMAP_BYTES, counter: order.counter };
  const bits = supported(session.dialect.summaries.bits_at)(part);
  const fields: Field[] = [
    { name: 'start', type: 'integer' },
    { name: 'bits', type: 'string' },
  ];
  const select = `SELECT ${start}, ${bits} FROM ${source.name} GROUP BY ${start} HAVING count(${of.value}) > 0`;
  const { columns, rowCount } = await session.readAll(source, select, fields);
  const bytes = Buffer.alloc(of.constant);
  for (let row = 0; row < rowCount; row++) {
    const [first, text] = columns.map(({ vector }) => vector.get(row));
    Buffer.from(String(text), 'base64').copy(bytes, Number(first) / 8);
  }
  return rowCount === 0 ? null : bytes.toString('base64');
}
