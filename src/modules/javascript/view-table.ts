import type { ColumnTable } from 'arquero';
import { checkHeap, heapBytes, watchHeap } from '../../frame/table/memory.js';
import { arquero } from './arquero.js';
import { ColumnView } from './column-view.js';

type Row = Record<string | symbol, unknown>;
type Columns = ReturnType<ColumnTable['data']>;
type Layout =
  ConstructorParameters<typeof arquero.ColumnTable> extends [unknown, ...infer Rest] ? Rest : never;

/** Row objects carry their row number under a symbol, which `{...row}` copies. This says whose rows they are. */
const tablesByTag = new WeakMap<symbol, ColumnTable>();

export function rowTagOf(row: object): { tag: symbol; table: ColumnTable } | undefined {
  for (const tag of Object.getOwnPropertySymbols(row)) {
    const table = tablesByTag.get(tag);
    if (table) return { tag, table };
  }
  return undefined;
}

export function viewsOf(table: ColumnTable): ColumnView[] {
  return table
    .columnNames()
    .map((name) => table.column(name))
    .filter((column) => column instanceof ColumnView);
}

/** An arquero table over our columns. Every table that its verbs give is one too. */
export class ViewTable extends arquero.ColumnTable {
  #rowReader: ((row: number) => Row) | undefined;

  constructor(columns: Columns, ...layout: Layout) {
    // A verb that assigns to `columns["__proto__"]` has set the prototype instead.
    const lostProtoColumn = layout[0]?.includes('__proto__') && !Object.hasOwn(columns, '__proto__');
    super(
      lostProtoColumn ? { ...columns, ['__proto__']: Object.getPrototypeOf(columns) } : columns,
      ...layout,
    );
  }

  override object(row = 0): Row {
    return this.#readRow(
      this.isFiltered() || this.isOrdered() ? (this.indices()[row] ?? this.totalRows()) : row,
    );
  }

  override objects(options: Parameters<ColumnTable['objects']>[0] = {}): object[] {
    if (options.grouped && this.isGrouped()) return super.objects(options);
    const table = options.columns ? this.select(options.columns) : this;
    const read = table.#readRow;
    const rows: Row[] = [];
    const before = heapBytes();
    table.scan((row = 0) => rows.push(read(row)), true, options.limit, options.offset);
    // The caller is likely to copy every row, where nothing watches the heap.
    checkHeap(2 * (heapBytes() - before));
    return rows;
  }

  override *[Symbol.iterator](): Iterator<Row> {
    for (const row of this.indices()) yield this.#readRow(row);
  }

  /** arquero copies the values out. Our columns stay ours, with their types and origins. */
  override reify(indices?: number[]): this {
    if (!indices && !this.isFiltered() && !this.isOrdered()) return this;
    const rows = Int32Array.from(indices ?? this.indices());
    const source = { origins: viewsOf(this)[0]?.source.origins?.take(rows) };
    const columns = this.columnNames().map((name) => {
      const view = this.column(name);
      if (!(view instanceof ColumnView)) return [name, Array.from(rows, (row) => view?.at(row))];
      return [name, new ColumnView({ ...view.column, vector: view.column.vector.take(rows) }, source)];
    });
    // A table with no columns has only its groups to move.
    const groups = this.isGrouped()
      ? new arquero.ColumnTable({}, [], undefined, this.groups()).reify(Array.from(rows)).groups()
      : undefined;
    return super.reify([]).create({ data: Object.fromEntries(columns), names: this.columnNames(), groups });
  }

  get #readRow(): (row: number) => Row {
    this.#rowReader ??= rowReaderOf(this);
    return this.#rowReader;
  }
}

/** An object literal is much the fastest way to make a row. Names enter the code only as JSON strings. */
function rowReaderOf(table: ColumnTable): (row: number) => Row {
  const tag = Symbol('row');
  tablesByTag.set(tag, table);
  const names = table.columnNames();
  const readers = names.map((name) => {
    const column = table.column(name);
    return column instanceof ColumnView ? column.read : (row: number) => column?.at(row);
  });
  const members = names.map(
    (name, index) => `${name === '__proto__' ? '["__proto__"]' : JSON.stringify(name)}: read${index}(row), `,
  );
  const declarations = names.map((_, index) => `const read${index} = readers[${index}];`);
  const code = `${declarations.join('')} return (row) => (watchHeap(), {${members.join('')}[tag]: row});`;
  return new Function('readers', 'tag', 'watchHeap', code)(readers, tag, watchHeap);
}
