// Compares a table that the stage made with the one that a test expects.
import type { Engine } from '../../engines/engine.js';
import type { Problem } from '../../errors.js';
import { columnHint } from '../../frame/column-errors.js';
import { call, column } from '../../frame/expression/tree.js';
import { Frame, position } from '../../frame/frame.js';
import { Origins } from '../../frame/origins.js';
import { columnOf, tableOf } from '../../frame/table/table.js';
import { Gate } from '../../gate/gate.js';
import type { Log } from '../../log.js';
import { dataFile, loadFrame } from '../../run/load.js';
import type { Mapping } from '../../yaml/mapping.js';
import { plainOf } from '../../yaml/written-value.js';
import { compareTables } from '../compare/compare.js';
import { differs, mapSides } from '../compare/table-diff.js';
import { diffText } from '../views/text.js';
import type { StageTest, WrittenTable } from './test-file.js';
import { isQuotedAsText, tableOfRows, valuesIn } from './written-rows.js';

const WORDS = { before: 'expected', after: 'actual', added: 'unexpected', removed: 'missing' };
const CASES = 20;

interface Surroundings {
  readonly test: StageTest;
  readonly engine: Engine;
  readonly folder: string;
  readonly log: Log;
}

/** What is wrong with `actual`, if anything is. */
export async function expectTable(
  actual: Frame,
  table: WrittenTable,
  around: Surroundings,
): Promise<Problem | undefined> {
  const { ordered, tolerance } = around.test;
  const gate = Gate.current();
  const expected = await expectedFrame(actual, table, around);
  const { names } = expected;
  const absent = names.find((name) => !actual.has(name));
  if (absent !== undefined)
    return {
      message: `table "${actual.key}" has no column "${gate.name(absent)}"`,
      hint: columnHint(absent, actual.names),
    };

  const frames = { before: expected, after: actual.groupBy([]).forgetSort().select(names) };
  let place = 'position';
  while (names.includes(place)) place += '_';
  const withPlace = (frame: Frame) => frame.select([[place, call('add', position, 1)], ...names]);
  // A key shows which cells differ, but is matched with no tolerance.
  const keys = names.slice(0, names.length > 1 ? 1 : 0).filter((name) => actual.field(name).type !== 'float');
  const found = await compareTables(ordered ? mapSides(frames, withPlace) : frames, {
    ...(ordered ? { key: [place] } : { likelyKeys: keys.map((name) => [name]) }),
    tolerance,
    cases: CASES,
    typesAreInferred: typeof table === 'string',
  });
  // Written rows state no types, except where quotes ask for text.
  const asText =
    typeof table === 'string'
      ? undefined
      : names.filter((name) => valuesIn(table, name).some(isQuotedAsText));
  const retyped = found.columns.retyped.filter(
    ({ name }) => asText?.some((each) => gate.name(each) === name) ?? true,
  );
  const diff = { ...found, columns: { ...found.columns, retyped, shifts: [] } };
  if (!differs(diff)) return undefined;
  return {
    message: `table "${actual.key}" is not as expected`,
    hint: diffText(actual.key, diff, WORDS).trimEnd(),
  };
}

async function expectedFrame(
  actual: Frame,
  table: WrittenTable,
  { test, engine, folder, log }: Surroundings,
): Promise<Frame> {
  const typeOf = (name: string) => (actual.has(name) ? actual.field(name).type : undefined);
  if (typeof table === 'string') {
    const gate = Gate.current();
    return loadFrame(engine, new Origins(), dataFile(folder, table), actual.key, {
      log,
      textColumns: (name) => typeOf(name) === 'string',
      isSensitive: (name) => gate.masks(name),
    });
  }
  if (table.length === 0)
    return actual
      .groupBy([])
      .forgetSort()
      .slice(0, 0)
      .select(actual.names.map((name) => [name, column(name)]))
      .materialise();
  const { columns, rowCount } = await tableOfRows(table, test.file.name);
  const typed = columns.map((each) => {
    const floats = typeOf(each.name) === 'float' && floatsIn(table, each.name);
    return floats ? columnOf({ name: each.name, type: 'float' }, floats) : each;
  });
  return Frame.of(engine, tableOf(typed, rowCount), actual.key).materialise();
}

/** Undefined if some value is no number, or is a code such as `007`. */
function floatsIn(rows: readonly Mapping[], name: string): (number | null)[] | undefined {
  const values = valuesIn(rows, name);
  const floats = values.map(plainOf).map((value) => (Number.isNaN(value) ? null : value));
  if (values.some((value) => /^-?0\d/.test(String(value)))) return undefined;
  return floats.every((value) => value === null || typeof value === 'number') ? floats : undefined;
}
