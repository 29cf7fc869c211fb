import { StagerunError } from '../errors.js';
import { rejectRepeatedNames, unknownColumn } from './column-errors.js';
import { inOrder } from './expression/categories.js';
import { fitArgument, typedColumn } from './expression/resolve.js';
import {
  call,
  column,
  columnsOf,
  type Expression,
  literal,
  over,
  summary,
  type Typed,
} from './expression/tree.js';
import { HIDDEN } from './expression/type-errors.js';
import type { Cell, ColumnType, Field } from './expression/types.js';
import { join, type Matching } from './join.js';
import { Lowering, type Named, project } from './lowering.js';
import type { Executor, Relation, SortKey } from './relation.js';
import { stack } from './stack.js';
import { fieldsOf, type Table, tableOf } from './table/table.js';
import { RowNumberVector, type Vector } from './table/vector.js';

const ORIGIN = `${HIDDEN}origin`;
const GROUP = `${HIDDEN}group `;
const TIE = `${HIDDEN}tie `;
const UNSORTED = `${HIDDEN}unsorted`;

/** A column by its name, or a name for an expression. */
export type Selection = string | Named<Expression>;

/** The position of a row in its table, from 0, however the table is grouped. */
export const position: Expression = call('subtract', over([], summary('row_number')), 1);

/** A name for a working column, which no user's column can have. Drop it before the step ends. */
export function scratchName(label: string): string {
  return `\u0001${label}`;
}

/**
 * A table that steps are written against, whichever engine holds it. A verb checks names and types at once and gives a
 * new frame; only the async methods touch rows. Hidden columns carry each row's origin, group and last sort.
 */
export class Frame {
  readonly fields: readonly Field[];
  readonly names: readonly string[];
  private readonly columns: ReturnType<typeof indexed>;

  constructor(
    private readonly executor: Executor,
    /** With the hidden columns. To write a file, use `visible`. */
    readonly relation: Relation,
    /** The table's key, for messages. */
    readonly key: string,
    /** A frame whose index of columns is reused if its fields are the same. */
    like?: Frame,
    /** The columns that pandas would hold as the index, by level. They are ordinary columns in every other way. */
    readonly index: readonly string[] = [],
  ) {
    const columns = like?.relation.fields === relation.fields ? like.columns : indexed(relation.fields);
    this.columns = columns;
    this.fields = columns.fields;
    this.names = columns.names;
  }

  static of(executor: Executor, table: Table, key: string): Frame {
    return new Frame(executor, { kind: 'table', table, fields: fieldsOf(table) }, key);
  }

  /** Other rows on the same engine, with the origins that `collectWithOrigins` gave if they are known. */
  from(table: Table, origins?: Vector): Frame {
    const columns = origins
      ? [...table.columns, { name: ORIGIN, type: 'integer' as const, vector: origins }]
      : table.columns;
    return Frame.of(this.executor, tableOf(columns, table.rowCount), this.key).withIndex(this.index);
  }

  named(key: string): Frame {
    return key === this.key ? this : new Frame(this.executor, this.relation, key, this, this.index);
  }

  /** Names that the frame lacks are left out. No names means pandas' row numbers. */
  withIndex(names: readonly string[]): Frame {
    if (names.length + this.index.length === 0) return this;
    const index = names.filter((name) => this.has(name));
    return new Frame(this.executor, this.relation, this.key, this, index);
  }

  has(name: string): boolean {
    return this.columns.byName.has(name);
  }

  field(name: string): Field {
    const field = this.columns.byName.get(name);
    if (!field) throw new StagerunError('configuration', [unknownColumn(name, this.key, this.names)]);
    return field;
  }

  /** Like `field`, but reports every unknown name at once. */
  require(names: readonly string[]): Field[] {
    const found = names.map((name) => this.columns.byName.get(name));
    if (found.every((field) => field !== undefined)) return found;
    const unknown = [...new Set(names)].filter((name) => !this.has(name));
    throw new StagerunError(
      'configuration',
      unknown.map((name) => unknownColumn(name, this.key, this.names)),
    );
  }

  typeOf(expression: Expression): ColumnType {
    return this.lowering([expression]).resolve(expression).type;
  }

  /** The columns that the expressions read. Throws if their names or types are wrong. */
  columnsReadBy(expressions: readonly Expression[]): string[] {
    const names = columnsOf(expressions);
    this.require(names);
    expressions.forEach(this.lowering().resolve);
    return names;
  }

  /** The number that `Origins.locate` takes. Missing for rows that cannot be traced to a file. */
  get origin(): Expression {
    return this.has(ORIGIN) ? column(ORIGIN) : literal(null, 'integer');
  }

  withOrigins(firstRow: number): Frame {
    const { relation } = this;
    if (relation.kind === 'table')
      return this.from(relation.table, new RowNumberVector(firstRow, relation.table.rowCount));
    return this.derive([[ORIGIN, call('add', position, firstRow)]]);
  }

  /** The group keys by name. They stay as they were at `groupBy`, whatever becomes of the columns. */
  get groups(): Named<Expression>[] {
    return this.hiddenColumns(GROUP).map(({ name }) => [name.slice(GROUP.length), column(name)]);
  }

  /** Summaries in later expressions work within these groups. No keys means no groups. */
  groupBy(keys: readonly Selection[]): Frame {
    if (keys.length === 0) return this.without(GROUP);
    const named = expand(keys).map(([name, key]): Named<Expression> => [GROUP + name, key]);
    return this.projecting([...this.names, ...named], this.hiddenExcept(GROUP));
  }

  select(columns: readonly Selection[]): Frame {
    return this.projecting(columns, this.columns.hidden);
  }

  /** Replaces columns where they stand and adds new ones last. Every expression sees the columns as they were. */
  derive(values: readonly Named<Expression>[]): Frame {
    const added = new Map(values);
    const kept = this.names.map((name): Selection => {
      const value = added.get(name);
      return value && added.delete(name) ? [name, value] : name;
    });
    return this.select([...kept, ...added]);
  }

  drop(names: readonly string[]): Frame {
    const dropped = new Set(this.require(names).map(({ name }) => name));
    return this.select(this.names.filter((name) => !dropped.has(name)));
  }

  rename(newNames: ReadonlyMap<string, string>): Frame {
    this.require([...newNames.keys()]);
    return this.select(
      this.names.map((name) => (newNames.has(name) ? [newNames.get(name) ?? name, column(name)] : name)),
    );
  }

  /** Keeps the rows where the predicate is true. Missing is not true. */
  filter(expression: Expression): Frame {
    const lowering = this.lowering([expression]);
    const predicate = fitArgument(lowering.resolve(expression), 'boolean');
    const input = lowering.relation;
    const filtered: Relation = { kind: 'filter', input, predicate, fields: input.fields };
    return this.with(input === this.relation ? filtered : project(filtered, this.relation.fields));
  }

  /** Keeps the first row of those that agree on `keys`. Missing values agree. */
  distinct(keys: readonly Expression[] = this.names.map(column)): Frame {
    return this.filter(call('equal', over(keys, summary('row_number')), 1));
  }

  /** One row for each group, with its keys and then `values`; one row in all if there are no groups. */
  aggregate(values: readonly Named<Expression>[]): Frame {
    const groups = this.groups.map(([name]) => name);
    rejectRepeatedNames([...groups, ...values.map(([name]) => name)], this.key);
    this.require(columnsOf(values.map(([, value]) => value)).filter((name) => !groups.includes(name)));
    return this.with(this.lowering().aggregate(values), []);
  }

  sort(keys: readonly SortKey<Expression>[]): Frame {
    const lowering = this.lowering(keys.map(({ by }) => by));
    for (const { by } of keys) fitArgument(lowering.resolve(by), 'ordered');
    const ties = keys.map(({ by }, index): Named<Expression> => [TIE + index, inOrder(by)]);
    const unsorted: Named<Expression>[] = this.has(UNSORTED)
      ? []
      : [[UNSORTED, over([], summary('row_order'))]];
    const keyed = this.projecting([...this.names, ...ties, ...unsorted], this.hiddenExcept(TIE));
    const typed = keys.map((key, index) => ({ ...key, by: typedColumn(keyed.field(TIE + index)) }));
    return this.with({ kind: 'sort', input: keyed.relation, keys: typed, fields: keyed.relation.fields });
  }

  /** The rows in the order that they had before they were first sorted. */
  unsort(): Frame {
    return this.has(UNSORTED) ? this.sort([{ by: column(UNSORTED) }]).forgetSort() : this;
  }

  /** The same rows, as if they had come in this order. */
  forgetSort(): Frame {
    return this.without(TIE, UNSORTED);
  }

  get isSorted(): boolean {
    return this.has(UNSORTED);
  }

  /** Of the whole table, however it is grouped. */
  slice(offset: number, limit: number): Frame {
    return this.with({ kind: 'slice', input: this.relation, offset, limit, fields: this.relation.fields });
  }

  /** Adds columns of another table to the rows that match. `semi` and `anti` only keep or drop rows. */
  join(other: Frame, matching: Matching, columns: readonly Selection[] = other.names): Frame {
    const added = matching.type === 'semi' || matching.type === 'anti' ? [] : expand(columns);
    rejectRepeatedNames([...this.names, ...added.map(([name]) => name)], this.key);
    const theirs = other.lowering([...matching.on, ...added].map(([, value]) => value));
    return this.with(join(this.lowering(matching.on.map(([key]) => key)), theirs, matching, added));
  }

  /** Stacks other tables under this one. A column that a table lacks is missing in its rows. Groups are lost. */
  concat(others: readonly Frame[]): Frame {
    return this.with(
      stack([this, ...others].map((frame) => [frame.key, frame.without(GROUP, TIE, UNSORTED).relation])),
    );
  }

  /** The relation without the hidden columns. */
  get visible(): Relation {
    return this.without(HIDDEN).relation;
  }

  count(): Promise<number> {
    return this.executor.count(this.relation);
  }

  /** The count, unless that would cost a job on a cluster. */
  knownCount(): Promise<number | undefined> {
    return this.executor.cluster ? this.executor.cluster.knownCount(this.relation) : this.count();
  }

  /** Whether the rows are on other machines, from which only summaries should come unasked. */
  get isOnCluster(): boolean {
    return this.executor.cluster !== undefined;
  }

  /** All the rows, in memory. Filter or aggregate first where you can: an engine may hold more than fits. */
  collect(): Promise<Table> {
    return this.executor.collect(this.visible);
  }

  async collectWithOrigins(): Promise<{ table: Table; origins: Vector | undefined }> {
    const { columns, rowCount } = await this.executor.collect(this.without(GROUP, TIE, UNSORTED).relation);
    const table = tableOf(
      columns.filter(({ name }) => name !== ORIGIN),
      rowCount,
    );
    return { table, origins: columns.find(({ name }) => name === ORIGIN)?.vector };
  }

  batches(): AsyncIterable<Table> {
    return this.executor.batches(this.visible);
  }

  /** The values of aggregate expressions over the whole table, from one pass. */
  async summarise(values: readonly Expression[]): Promise<Cell[]> {
    return values.length === 0 ? [] : firstRow(await this.summarised(values).collect());
  }

  /** As `summarise` on each of some frames of one engine, which may then need only one query. */
  static async summariseEach(
    wanted: readonly (readonly [Frame, readonly Expression[]])[],
  ): Promise<Cell[][]> {
    const executor = wanted[0]?.[0].executor;
    if (executor?.cluster && wanted.every(([frame]) => frame.executor === executor))
      return (
        await executor.cluster.collectEach(wanted.map(([frame, values]) => frame.summarised(values).visible))
      ).map(firstRow);
    const rows: Cell[][] = [];
    for (const [frame, values] of wanted) rows.push(await frame.summarise(values));
    return rows;
  }

  private summarised(values: readonly Expression[]): Frame {
    return this.groupBy([]).aggregate(values.map((value, index) => [String(index), value]));
  }

  /** The same rows, computed now and cheap to read again. `uses` is the number of tables that will be made of them. */
  async materialise(uses = 1): Promise<Frame> {
    return this.with(await this.executor.materialise(this.relation, uses));
  }

  private with(relation: Relation, index = this.index): Frame {
    return new Frame(this.executor, relation, this.key, this, index);
  }

  private hiddenColumns(prefix: string): Field[] {
    return this.columns.hidden.filter(({ name }) => name.startsWith(prefix));
  }

  private hiddenExcept(...prefixes: readonly string[]): Field[] {
    return this.columns.hidden.filter(({ name }) => !prefixes.some((prefix) => name.startsWith(prefix)));
  }

  private without(...prefixes: readonly string[]): Frame {
    if (this.columns.hidden.length === 0) return this;
    const kept = this.hiddenExcept(...prefixes);
    return kept.length === this.columns.hidden.length
      ? this
      : this.with(project(this.relation, [...this.fields, ...kept]));
  }

  private projecting(columns: readonly Selection[], hidden: readonly Field[]): Frame {
    const lowering = this.lowering(
      columns.map((each) => (typeof each === 'string' ? column(each) : each[1])),
    );
    rejectRepeatedNames(
      columns.map((each) => (typeof each === 'string' ? each : each[0])),
      this.key,
    );
    const values = columns.map((each): Field | Named<Typed> =>
      typeof each === 'string' ? this.field(each) : [each[0], lowering.resolve(each[1])],
    );
    const index = this.index.flatMap((name) => nameAfter(columns, name) ?? []);
    return this.with(project(lowering.relation, [...values, ...hidden]), index);
  }

  private lowering(expressions: readonly Expression[] = []): Lowering {
    this.require(columnsOf(expressions));
    return new Lowering(this.relation, {
      field: (name) => this.field(name),
      groups: this.hiddenColumns(GROUP).map((field) => [field.name.slice(GROUP.length), typedColumn(field)]),
      ties: this.hiddenColumns(TIE).map(typedColumn),
    });
  }
}

function firstRow({ columns }: Table): Cell[] {
  return columns.map(({ vector }) => vector.get(0));
}

function indexed(all: readonly Field[]) {
  const fields: Field[] = [];
  const hidden: Field[] = [];
  const byName = new Map<string, Field>();
  all.forEach((field) => {
    (field.name.startsWith(HIDDEN) ? hidden : fields).push(field);
    byName.set(field.name, field);
  });
  return { fields, hidden, byName, names: fields.map(({ name }) => name) };
}

/** A column keeps its name if it is kept or computed anew. Otherwise it was renamed, or dropped. */
function nameAfter(columns: readonly Selection[], name: string): string | undefined {
  if (
    columns.some(
      (each) => each === name || (typeof each !== 'string' && each[0] === name && each[1].kind !== 'column'),
    )
  )
    return name;
  return expand(columns).find(([, value]) => value.kind === 'column' && value.name === name)?.[0];
}

function expand(columns: readonly Selection[]): Named<Expression>[] {
  return columns.map((selection) =>
    typeof selection === 'string' ? [selection, column(selection)] : selection,
  );
}
