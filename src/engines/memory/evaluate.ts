import { argumentsOf, columnsOf, partsOf, type Typed } from '../../frame/expression/tree.js';
import {
  compacted,
  MissingVector,
  SelectedVector,
  selectionOf,
  TextVector,
  type Vector,
} from '../../frame/table/vector.js';
import { firstRows, groupRows } from './grouping.js';
import { runCompiled } from './run-program.js';
import { timeScalars } from './time-scalars.js';

const USUAL_DAYS = 10_000;

/** Rows whose columns are computed when they are first asked for. */
export interface Rows {
  readonly rowCount: number;
  /** May be a `SelectedVector`. */
  vector(name: string): Promise<Vector>;
}

export async function evaluate(expression: Typed, rows: Rows): Promise<Vector> {
  return compacted(await evaluateLazily(expression, rows));
}

/** May give a `SelectedVector`. */
export async function evaluateLazily(expression: Typed, rows: Rows): Promise<Vector> {
  if (expression.kind === 'column') return rows.vector(expression.name);
  if (expression.kind === 'literal' && expression.value === null) return new MissingVector(rows.rowCount);
  const vectors = new Map<string, Vector>();
  for (const name of columnsOf([expression])) vectors.set(name, await rows.vector(name));
  if (rows.rowCount === 0 || !repeatsItself(expression, vectors, rows.rowCount))
    return runCompiled(expression, vectors, rows.rowCount);
  const groups = groupRows([...vectors.values()].map(compacted), rows.rowCount);
  const examples = firstRows(groups);
  const distinct = new Map([...vectors].map(([name, vector]) => [name, vector.take(examples)]));
  return new SelectedVector(await runCompiled(expression, distinct, groups.count), groups.ids);
}

export async function evaluateAll(expressions: readonly Typed[], rows: Rows): Promise<Vector[]> {
  const vectors: Vector[] = [];
  for (const expression of expressions) vectors.push(await evaluate(expression, rows));
  return vectors;
}

/** A constant, a function of text with few distinct values, or one of the calendar is computed once for each value. */
function repeatsItself(expression: Typed, vectors: ReadonlyMap<string, Vector>, rowCount: number): boolean {
  const parts = [...partsOf(expression, argumentsOf)];
  const usesCalendar = parts.some((part) => part.kind === 'call' && Object.hasOwn(timeScalars, part.name));
  const combinations = [...vectors].map(([name, vector]) => {
    const { source } = selectionOf(vector);
    if (source instanceof TextVector && source.pool.distinct) return source.pool.size + 1;
    const isDate = parts.some((part) => part.kind === 'column' && part.name === name && part.type === 'date');
    return usesCalendar && isDate ? USUAL_DAYS : Infinity;
  });
  return combinations.reduce((a, b) => a * b, 4) <= rowCount;
}
