import { isAggregateFunction, isRollingFunction } from '../../frame/expression/signatures.js';
import type { Typed } from '../../frame/expression/tree.js';
import type { Relation, RelationOf } from '../../frame/relation.js';
import { concatVectors } from '../../frame/table/builder.js';
import { checkMemoryForColumn } from '../../frame/table/memory.js';
import {
  BooleanVector,
  compacted,
  MissingVector,
  rowRange,
  rowsWhere,
  type Vector,
} from '../../frame/table/vector.js';
import type { SummaryInput } from './aggregate-types.js';
import { aggregators } from './aggregates.js';
import { evaluate, evaluateAll, evaluateLazily, type Rows } from './evaluate.js';
import { firstRows, type Groups, groupRows } from './grouping.js';
import { joinRows } from './joining.js';
import { roll } from './rolling.js';
import { selecting } from './selecting.js';
import { sortRows } from './sorting.js';
import { windowEvaluators } from './windows.js';

const computedRows = new WeakMap<Relation, Promise<Rows>>();

/** A relation is computed once, and each of its columns only if it is read. */
export function computeRelation(relation: Relation): Promise<Rows> {
  const rows = computedRows.get(relation) ?? computeUncached(relation);
  computedRows.set(relation, rows);
  return rows;
}

async function computeUncached(relation: Relation): Promise<Rows> {
  switch (relation.kind) {
    case 'stored':
      throw new Error(`"${relation.name}" belongs to another engine`);
    case 'table':
      return lazily(relation, relation.table.rowCount, (index) => relation.table.columns[index]?.vector);
    case 'concat': {
      const inputs = await Promise.all(relation.inputs.map(computeRelation));
      const rowCount = inputs.reduce((sum, input) => sum + input.rowCount, 0);
      return lazily(relation, rowCount, async (index, name) =>
        concatVectors(
          relation.fields[index]?.type ?? 'empty',
          await Promise.all(inputs.map(async (input) => compacted(await input.vector(name)))),
        ),
      );
    }
    case 'join':
      return join(relation, await computeRelation(relation.left), await computeRelation(relation.right));
    default:
      return transform(relation, await computeRelation(relation.input));
  }
}

async function transform(relation: Extract<Relation, { input: Relation }>, input: Rows): Promise<Rows> {
  const keeping = (rows: Int32Array): Rows => {
    const select = selecting(rows);
    return lazily(relation, rows.length, async (_, name) => select(await input.vector(name)));
  };
  switch (relation.kind) {
    case 'project':
      return lazily(
        relation,
        input.rowCount,
        (index) => relation.values[index] && evaluateLazily(relation.values[index], input),
      );
    case 'filter': {
      const rows = trueRows(await evaluate(relation.predicate, input));
      return rows.length === input.rowCount ? input : keeping(rows);
    }
    case 'slice':
      return keeping(rowRange(relation.offset, Math.min(input.rowCount, relation.offset + relation.limit)));
    case 'sort': {
      const keys = await Promise.all(
        relation.keys.map(async (key) => ({ ...key, by: await evaluate(key.by, input) })),
      );
      // Copied at once: in a new order, each later read of a selection would miss the processor's cache.
      const rows = sortRows(keys, input.rowCount);
      return lazily(relation, rows.length, async (_, name) => (await input.vector(name)).take(rows));
    }
    case 'window':
      return lazily(relation, input.rowCount, (index, name) =>
        index < relation.input.fields.length ? input.vector(name) : window(relation, input),
      );
    case 'aggregate':
      return aggregate(relation, input);
  }
}

function lazily(
  { fields }: Relation,
  rowCount: number,
  compute: (index: number, name: string) => Vector | Promise<Vector> | undefined,
): Rows {
  const indices = new Map(fields.map(({ name }, index) => [name, index]));
  const computed = new Map<string, ReturnType<typeof compute>>();
  return {
    rowCount,
    async vector(name) {
      if (!computed.has(name)) {
        checkMemoryForColumn(rowCount);
        computed.set(name, compute(indices.get(name) ?? -1, name));
      }
      const vector = computed.get(name);
      if (!vector) throw new Error(`no column "${name}"`);
      return vector;
    },
  };
}

function trueRows(vector: Vector): Int32Array {
  if (!(vector instanceof BooleanVector)) return rowsWhere(vector.length, (row) => vector.get(row) === true);
  const { values } = vector;
  const rows = new Int32Array(values.length);
  let count = 0;
  for (let row = 0; row < rows.length; row++) {
    // With no branch to guess wrong.
    rows[count] = row;
    count += ((values[row] ?? 0) + 1) >> 1;
  }
  return rows.subarray(0, count);
}

async function summaryInput(
  name: string,
  [first, second]: readonly Typed[],
  groups: Groups,
  input: Rows,
): Promise<SummaryInput> {
  const none = new MissingVector(input.rowCount);
  // A schema counts the values of every column, which is no reason to copy them.
  const valuesOf = name === 'count_present' ? evaluateLazily : evaluate;
  return {
    groups,
    type: first?.type ?? 'empty',
    parameters: first?.parameters,
    values: first ? await valuesOf(first, input) : none,
    second: second ? await evaluate(second, input) : none,
  };
}

async function window(relation: RelationOf<'window'>, input: Rows): Promise<Vector> {
  const { name, args, partition, ties, frame } = relation;
  const groups = groupRows(await evaluateAll(partition, input), input.rowCount);
  const given = await summaryInput(name, args, groups, input);
  if (isAggregateFunction(name)) return aggregators[name](given).take(groups.ids);
  if (isRollingFunction(name)) return roll(name, given, frame);
  return windowEvaluators[name](given, groupRows(await evaluateAll(ties, input), input.rowCount));
}

async function aggregate(relation: RelationOf<'aggregate'>, input: Rows): Promise<Rows> {
  const keys = await evaluateAll(relation.keys, input);
  const groups = groupRows(keys, input.rowCount);
  const examples = firstRows(groups);
  const vectors = keys.map((key) => key.take(examples));
  for (const { name, args } of relation.summaries)
    vectors.push(aggregators[name](await summaryInput(name, args, groups, input)));
  return lazily(relation, groups.count, (index) => vectors[index]);
}

async function join(relation: RelationOf<'join'>, left: Rows, right: Rows): Promise<Rows> {
  const keys = await Promise.all(
    relation.on.map(async ([leftKey, rightKey]) => ({
      type: leftKey.type,
      left: await evaluate(leftKey, left),
      right: await evaluate(rightKey, right),
    })),
  );
  const rows = joinRows(relation, keys, left.rowCount, right.rowCount);
  const [fromLeft, fromRight] = [rows.left && selecting(rows.left), selecting(rows.right)];
  return lazily(relation, rows.left?.length ?? left.rowCount, async (index, name) => {
    if (index >= relation.left.fields.length) return fromRight(await right.vector(name));
    return fromLeft ? fromLeft(await left.vector(name)) : left.vector(name);
  });
}
