// Which columns a table has, and in what order: `required`, `strict`, `ordered` and `add_missing_columns`.
import type { Problem } from '../../../errors.js';
import { unknownColumn } from '../../../frame/column-errors.js';
import { cast, type Expression, literal } from '../../../frame/expression/tree.js';
import type { Frame } from '../../../frame/frame.js';
import type { Named } from '../../../frame/lowering.js';
import { counted, nearest, quoted } from '../../../messages.js';
import type { Locator } from '../../schema/locator.js';
import type { TableSettings } from '../../schema/table-schema.js';
import { describes } from '../../schema/table-schema.js';
import type { Policy } from '../policy.js';
import { unmetVerdict, type Verdict } from '../rule.js';
import type { Task } from '../validation.js';
import type { View } from '../view.js';
import { targetOf } from './dtype-conversion.js';
import { indexFailures, type PreparedIndex } from './index-levels.js';
import type { PreparedColumn } from './prepare-column.js';

export interface Layout extends TableSettings {
  readonly columns: readonly PreparedColumn[];
  readonly index?: PreparedIndex;
  readonly policy: Policy;
  readonly locate: Locator;
}

function namesFor(column: PreparedColumn, names: readonly string[]): string[] {
  return names.filter((name) => describes(column, name));
}

/** Each column of the table that the schema describes, in the order of the schema. */
export function describedColumns({ columns }: Layout, names: readonly string[]): Named<PreparedColumn>[] {
  return columns.flatMap((column) =>
    namesFor(column, names).map((name): Named<PreparedColumn> => [name, column]),
  );
}

/** Adds and filters columns. A new one goes after the column that precedes it in the schema. */
export function arrange(layout: Layout, view: View): View {
  const names = [...view.names];
  const added: Named<Expression>[] = [];
  let previous = -1;
  for (const column of layout.addsMissingColumns ? layout.columns : []) {
    const last = namesFor(column, names).at(-1);
    if (last !== undefined) previous = names.indexOf(last);
    else if (column.required && !column.pattern && (column.default || column.nullable)) {
      added.push([column.name, column.default ?? cast(literal(null), targetOf(column.dtypes) ?? 'empty')]);
      names.splice(++previous, 0, column.name);
    }
  }
  const isKept = (name: string) =>
    layout.strict !== 'filter' || layout.columns.some((column) => describes(column, name));
  return view.derive(added).showing(names.filter(isKept));
}

/** `given` are the names that the table came with, among which a misspelt one may be. */
export function layoutTasks(layout: Layout, { rows: frame, names }: View, given: readonly string[]): Task[] {
  const task = (check: string, owner: Pick<Layout, 'policy' | 'locate'>, verdict: Verdict): Task => ({
    check,
    columns: [],
    dimension: owner.policy.dimension ?? (check === 'required' ? 'completeness' : 'validity'),
    policy: owner.policy,
    frame,
    locate: owner.locate,
    rules: () => [verdict],
  });
  const described = new Set(describedColumns(layout, names).map(([name]) => name));
  const others = given.filter((name) => !described.has(name));
  const absent = layout.columns.filter((column) => column.required && namesFor(column, names).length === 0);
  const tasks = absent.map((column) =>
    task('required', column, {
      ...unmetVerdict(absence(column, layout, frame.key, others, given)),
      columns: [column.name],
    }),
  );
  if (layout.strict === true) tasks.push(task('strict', layout, strictVerdict(others, frame)));
  if (layout.ordered) tasks.push(task('ordered', layout, orderVerdict(layout, names, frame.key)));
  for (const [check, verdict] of layout.index ? indexFailures(layout.index, frame.index, frame.key) : [])
    tasks.push(task(check, layout, verdict));
  return tasks;
}

function strictVerdict(extras: readonly string[], { key: table, index }: Frame): Verdict {
  if (extras.length === 0) return { passed: true, message: 'the schema lists every column' };
  const [what, them] =
    extras.length === 1
      ? [`a column ${quoted(extras)} that the schema does not list`, 'it']
      : [`${counted(extras.length, 'column')} that the schema does not list: ${quoted(extras)}`, 'them'];
  return {
    ...unmetVerdict({
      message: `table "${table}" has ${what}`,
      hint: `add ${them} to the schema${extras.every((name) => index.includes(name)) ? ' under "index"' : ''}, drop ${them}, or set "strict: filter"`,
      at: ['strict'],
    }),
    columns: extras,
  };
}

function absence(
  column: PreparedColumn,
  layout: Layout,
  table: string,
  others: readonly string[],
  given: readonly string[],
): Problem {
  if (column.pattern)
    return {
      message: `no column of table "${table}" matches /${column.name}/`,
      hint: `its columns are ${quoted(given)}`,
    };
  // A column that the schema also describes is not a typo for this one.
  const name = column.alias ?? column.name;
  const problem = unknownColumn(name, table, nearest(name, others) === undefined ? given : others);
  return layout.addsMissingColumns
    ? { ...problem, hint: 'to have it added, give it a "default" or make it nullable' }
    : problem;
}

function orderVerdict(layout: Layout, names: readonly string[], table: string): Verdict {
  const wanted = new Set(
    describedColumns(layout, names).flatMap(([name, { isIndex }]) => (isIndex ? [] : [name])),
  );
  const found = names.filter((name) => wanted.has(name));
  const index = [...wanted].findIndex((name, at) => name !== found[at]);
  if (index < 0) return { passed: true, message: 'the columns are in order' };
  return unmetVerdict({
    message: `in table "${table}", column "${found[index]}" comes before "${[...wanted][index]}"`,
    hint: `put the columns in the order ${quoted([...wanted])}`,
    at: ['ordered'],
  });
}
