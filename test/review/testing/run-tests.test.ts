import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Gate } from '../../../src/gate/gate.js';
import { silentLog } from '../../../src/log.js';
import { runTests } from '../../../src/review/testing/run-tests.js';
import { stagerun } from '../../support/cli.js';
import { folderWith } from '../../support/folder.js';
import { projectIn } from '../../support/project.js';

const stageWith = (rest = '', load = '{path: t.csv}') =>
  `s: {load: ${load}, write: {path: "out/$(key).csv"}, ${rest}}\n`;
const deriving = (values, load) => stageWith(`transformations: [{id: derive, values: {${values}}}]`, load);
const projectOf = (params, tests, files = {}) =>
  projectIn(folderWith({ 'params.yaml': params, 'params.test.yaml': tests, ...files }));
const results = (project, { stages = [], engine } = {}) =>
  new Gate().guard(() => runTests(project.planner(), stages, { engine, log: silentLog }));
const textOf = (problems) => problems.map(({ message, hint }) => `${message}\n${hint ?? ''}`).join('\n');

/** Why the one test fails: '' if it passes. */
async function outcome(params, keys, files, engine) {
  const [{ failures }] = await results(projectOf(params, `s: [{name: a, ${keys}}]`, files), { engine });
  return textOf(failures);
}

async function mistake(params, tests, files, stages) {
  const error = await results(projectOf(params, tests, files), { stages }).catch((thrown) => thrown);
  expect(error.kind).toBe('configuration');
  return textOf(error.problems);
}

describe.each(['arquero', 'duckdb'])('on %s', (engine) => {
  test.each([
    ['{a: 1, b: x}, {a: 2, b: y}', '{a: 2}, {a: 1}', '', true],
    ['{a: 1}, {a: 2}', '{a: 2}, {a: 1}', 'ordered: true', false],
    ['{a: 1, position: 5}, {a: 2}', '{a: 1, position: 5}, {a: 2}', 'ordered: true', true],
    ['{a: 1}, {a: 1}', '{a: 1}', '', false],
    ['{a: 1, b: x}, {a: 2, b: y}', '{a: 1, b: y}, {a: 2, b: x}', '', false],
    ['{a: 1}', '', '', false],
    ['{a: 007}', '{a: 007}', '', true],
    ['{a: 007}', '{a: 7}', '', false],
    ['{a: 7}', '{a: 007}', '', false],
    ['{a: 7.0}, {a: 1.5}', '{a: 007}, {a: 1.5}', '', false],
    ['{a: 7}', '{a: 7.0}', '', true],
    ['{a: 7}', '{a: 7.5}', '', false],
    ['{a: 2.5}', '{a: 2.50}', '', true],
    ['{a: 250.10}', '{a: "250.10"}', '', false],
    ['{a: 0.30001}', '{a: 0.3}', '', false],
    ['{a: 0.30001}', '{a: 0.3}', 'tolerance: 0.001', true],
    ['{a: 9007199254740993}', '{a: 9007199254740993}', '', true],
    ['{a: 9007199254740993}', '{a: 9007199254740992}', '', false],
    ['{a: .inf}, {a: .nan}, {a: 1.5}', '{a: .inf}, {a: null}, {a: 1.5}', '', true],
    ['{a: true}', '{a: TRUE}', '', true],
    ['{a: 1, b: ""}, {a: 2, b: x}', '{a: 1}, {a: 2, b: x}', '', true],
    ['{a: 1}', '{a: null}', '', false],
    ['{a: 1}', '{a: one}', '', false],
    ['{a: null}', '{a: one}', '', false],
    ['{a: 2024-01-31 09:00}', '{a: "2024-01-31T09:00:00"}', '', true],
    ['{a: 2024-01-31T09:00+01:00}', '{a: 2024-01-31T08:00:00Z}', '', true],
    ['{a: 1}', '{b: 1}', '', false],
  ])('[%s] against [%s] %s', async (given, expected, more, passes) => {
    const found = await outcome(
      stageWith(),
      `given: {t: [${given}]}, expect: {t: [${expected}]}, ${more}`,
      {},
      engine,
    );
    expect(found).toEqual(passes ? '' : expect.stringMatching(/not as expected|has no column/));
  });

  test('a sort, a group, a quarantine and an empty table', async () => {
    const params = stageWith(`transformations: [{id: sort_values, by: a}, {id: groupby, keys: [b]}],
      validations: [{id: less_than, column: a, max_value: 5, on_failure: quarantine}]`);
    const given = 'given: {t: [{a: 3, b: x}, {a: 9, b: y}, {a: 1, b: x}]}, ordered: true';
    const run = (keys) => outcome(params, keys, {}, engine);
    expect(await run(`${given}, expect: {t: [{a: 1}, {a: 3}], t_rejected: [{a: 9}]}`)).toBe('');
    expect(await run(`${given}, expect: {t: [{a: 3}, {a: 1}]}`)).toMatch('not as expected');
    expect(await run('given: {t: [{a: 1, b: x}]}, expect: {t_rejected: []}')).toBe('');
    expect(await run(`${given}, expect: {t_rejectd: []}`)).toMatch('did you mean "t_rejected"?');
  });
});

test.each([
  ['{path: t.csv, dtype: {a: str}}', '250.10', 'd => d.a + "!"', '250.10!'],
  ['{path: t.csv, schema: {columns: {a: {dtype: str}}}}', '250.10', 'd => d.a + "!"', '250.10!'],
  [
    '{path: t.csv, dayfirst: true, parse_dates: [a, other], sep: ";", skiprows: 3}',
    '01/02/2024',
    'd => d.a',
    '2024-02-01',
  ],
  ['{path: t.csv, decimal: ",", usecols: [a, other]}', '"1,5"', 'd => d.a * 2', '3'],
  ['{path: t.csv, na_values: [-9]}', '-9', 'd => d.a', 'null'],
  ['{path: t.csv}', '"12"', 'd => d.a + 1', '13'],
  ['{path: t.parquet, columns: [other, a]}', '"12"', 'd => d.a + "1"', '"121"'],
  ['{path: t.json}', '[1, 2]', 'd => d.a', '[1, 2]'],
  ['{path: t.json}', '{x: 4}', 'd => d.a.x', '4'],
  [
    '{path: t.bin, format: custom, import_from: ./io.js#load, parse_dates: [a]}',
    '20240131',
    'd => d.a',
    '2024-01-31',
  ],
])('%s types %s', async (load, value, expression, expected) => {
  const files = { 'io.js': 'export function load() { throw new Error("called"); }' };
  const keys = `given: {t: [{a: ${value}}]}, expect: {t: [{b: ${expected}}]}`;
  expect(await outcome(deriving(`b: '${expression}'`, load), keys, files)).toBe('');
});

test.each([
  ['{path: t.csv, sep: "|", skiprows: 1, dtype: {a: str}}', 'f.csv', 'title\na|b\n1.10|2\n'],
  ['{path: t.xlsx, sheet_name: data, skiprows: 1, dtype: {a: str}}', 'f.csv', 'a,b\n1.10,2\n'],
  ['{path: t.csv, sep: "|"}', 'f.json', '[{"a": "1.10", "b": 2}]'],
  ['{path: raw/t, format: parquet, dtype: {a: str}}', 'f.csv', 'a,b\n1.10,2\n'],
  ['{path: t.bin, format: custom, import_from: ./io.js#load}', 'f.bin', ''],
])('%s reads the fixture %s', async (load, name, content) => {
  const files = {
    [name]: content,
    'e.csv': 'a\n1.10\n',
    'io.js': 'export const load = () => [{a: "1.10"}];',
  };
  const run = (expected) =>
    outcome(stageWith('', load), `given: {t: ${name}}, expect: {t: ${expected}}`, files);
  expect([await run('[{a: "1.10"}]'), await run('e.csv')]).toEqual(['', '']);
  expect(await run('[{a: 1.1}]')).toMatch('not as expected');
});

test('each table gets the options of its own entry', async () => {
  const load =
    '[{path: "a/visits_*.csv", dtype: str}, {path: "b/*.csv", key: all}, {path: c.csv, key_map: {c: w}}]';
  const keys = 'given: {w: [{a: 1.50}], all: [{a: 1.50}], visits_1: [{a: 1.50}]}';
  expect(
    await outcome(
      stageWith('', load),
      `${keys}, expect: {w: [{a: 1.5}], all: [{a: 1.5}], visits_1: [{a: "1.50"}]}`,
    ),
  ).toBe('');
});

describe('expect_failure', () => {
  const params = stageWith(`transformations: [{id: filter, criteria: d => d.a != 0}], validations: [
    {id: in_range, name: plausible, column: a, min_value: 0, max_value: 9},
    {id: not_null, column: b}, {id: unique, column: b, on_failure: warn}]`);
  test.each([
    ['{a: 10, b: x}', 'in_range', /^$/],
    ['{a: 10, b: x}', 'plausible', /^$/],
    ['{a: 1, b: x}', 'in_range', /but the stage passed/],
    ['{a: 1, b: null}', 'in_range', /but "not_null" did/],
    ['{a: 10, b: x}', 'in_rnage', /did you mean "in_range"/],
    ['{a: 1, b: x}, {a: 1, b: x}', 'unique', /lets the stage go on/],
    ['{b: x}', 'in_range', /column "a"/],
  ])('[%s] with %s', async (rows, check, shown) => {
    expect(await outcome(params, `given: {t: [${rows}]}, expect_failure: ${check}`)).toMatch(shown);
  });

  test('a check that stops the stage fails a test of its rows, and names the line of the row', async () => {
    const tests =
      's:\n- name: a\n  given:\n    t:\n    - {a: 1, b: x}\n    - {a: 10, b: y}\n  expect: {t: [{a: 1}, {a: 10}]}';
    const [{ failures }] = await results(projectOf(params, tests));
    expect(textOf(failures)).toMatch(/stopped by "plausible".*params.test.yaml:6/s);
  });

  test.each([
    ['{a: 5}', 'custom', /^$/],
    ['{a: 5}', './c.js#isSmall', /^$/],
    ['{a: 5}', 'validate_schema', /should stop/],
    ['{a: -1}', 'validate_schema', /^$/],
    ['{a: -1}', 'ge', /^$/],
    ['{a: -1}', 'custom', /should stop/],
  ])('[%s] with %s, among a function and a schema', async (rows, check, shown) => {
    const stage = stageWith(`validations: [{id: custom, import_from: ./c.js#isSmall},
      {id: validate_schema, schema: {columns: {a: {checks: {ge: 0}}}}}]`);
    const files = { 'c.js': 'export const isSmall = (table) => table.get("a", 0) < 5;' };
    expect(await outcome(stage, `given: {t: [${rows}]}, expect_failure: ${check}`, files)).toMatch(shown);
  });

  test("a schema's rule comes before a step that could not take the values", async () => {
    const stage = deriving('b: d => d.a * 2', '{path: t.csv, schema: {columns: {a: {dtype: int64}}}}');
    expect(await outcome(stage, 'given: {t: [{a: many}]}, expect_failure: dtype')).toBe('');
  });
});

test('item and params hold for one test, and keep their spelling', async () => {
  const params = `sites: [n, s]\nby: {code: "x", add: 1}\n${stageWith(
    `foreach: $(sites), transformations: [{id: derive, values: {b: 'd => "$(by.code)" + (d.a + $(by.add))'}}]`,
    '{path: $(item).csv}',
  )}`;
  const tests = `s:
  - {name: a, item: s, params: {by: {code: 250.10}}, given: {s: [{a: 1}]}, expect: {s: [{b: "250.102"}]}}
  - {name: b, given: {n: [{a: 1}]}, expect: {n: [{b: x2}]}}
  - {name: c, params: {sites: [2024]}, item: 2024, given: {2024: [{a: 1}]}, expect: {2024: [{b: x2}]}}`;
  const found = await results(projectOf(params, tests));
  expect(found.map(({ stage, failures }) => [stage, failures])).toEqual([
    ['s@s', []],
    ['s@n', []],
    ['s@2024', []],
  ]);
});

test('steps read their own files or the fixtures for them, and nothing is written or left set', async () => {
  const params =
    stageWith(`report: {json: r.json}, validations: [{id: lookup, column: c, path: codes.csv, lookup_column: c}],
    transformations: [{id: pseudonymise, columns: [p], key_env: TEST_ONLY_KEY}, {id: column_transformer_fit_transform,
      transformers: [{class_name: StandardScaler, columns: [a]}], remainder: passthrough,
      verbose_feature_names_out: false, dump_to_file: fit.json}]`);
  const shared =
    'env: {TEST_ONLY_KEY: a key of the test}, given: {t: [{a: 1, c: x, p: q}, {a: 3, c: x, p: q}]}';
  const tests = `s:
  - {name: a, ${shared}, expect: {t: [{a: -1}, {a: 1}]}}
  - {name: b, ${shared}, files: {./codes.csv: other.csv}, expect_failure: lookup}`;
  const project = projectOf(params, tests, {
    'codes.csv': 'c\nx\n',
    'other.csv': 'c\ny\n',
    't.csv': '"broken',
  });
  const before = project.files();
  expect((await results(project)).map(({ failures }) => failures)).toEqual([[], []]);
  expect([project.files(), process.env.TEST_ONLY_KEY]).toEqual([before, undefined]);
});

describe('mistakes', () => {
  const params = `least: {a: 1}\nunread: 2\n${stageWith('transformations: [{id: filter, criteria: d => d.a > $(least.a)}]', '{path: [visits.csv, wards.csv]}')}
other: {load: {path: "raw/v_*.csv"}, validations: [{id: lookup, column: a, path: codes.csv, lookup_column: a}]}`;
  const given = 'given: {visits: [{a: 1}], wards: [{a: 1}]}';
  const sound = `name: a, ${given}, expect: {visits: []}`;
  test.each([
    ['', 'has no tests'],
    ['s: []', /empty|at least/],
    [`ss: [{${sound}}]`, 'there is no stage "ss"'],
    [`s: [{${sound}, orderd: true}]`, 'did you mean "ordered"'],
    [`s: [{${sound}}, {${sound}}]`, 'two tests'],
    [`s: [{name: a, ${given}}]`, 'expects nothing'],
    [`s: [{name: a, ${given}, expect: {}}]`, 'expects nothing'],
    [`s: [{name: a, ${given}, expect: {visits: [{}]}}]`, 'name no column'],
    [`s: [{${sound}, expect_failure: x}]`, 'cannot go with'],
    [`s: [{${sound.replace('wards', 'wrads')}}]`, 'did you mean "wards"'],
    [`s: [{${sound.replace(', wards: [{a: 1}]', '')}}]`, '"wards", which is not given'],
    [`s: [{${sound.replace('[{a: 1}]', '[]')}}]`, 'has no columns'],
    [`s: [{${sound.replace('[{a: 1}]', 'f.csv')}}]`, 'the fixture "f.csv" does not exist'],
    [`s: [{${sound}, item: x}]`, 'has no item "x"'],
    [`s: [{${sound}, params: {leest: 1}}]`, 'did you mean "least"'],
    [`s: [{${sound}, params: {least: {b: 1}}}]`, 'no value "least.b"'],
    [`s: [{${sound}, params: {unread: 1}}]`, 'does not read "unread"'],
    [`s: [{${sound}, params: {s: {engine: duckdb}}}]`, 'cannot change "s"'],
    [`s: [{${sound}, files: {x.csv: params.yaml}}]`, 'no step of stage "s" reads "x.csv"'],
    ['other: [{name: a, given: {}, expect_failure: x}]', 'no table is given'],
    ['other: [{name: a, given: {w: [{a: 1}]}, expect_failure: x}]', 'loads no table "w"'],
    ['other: [{name: a, given: {v_1: [{a: 1}]}, expect_failure: x}]', '"codes.csv", which does not exist'],
  ])('%s', async (tests, shown) => expect(await mistake(params, tests)).toMatch(shown));

  test('a named stage with no tests', async () => {
    expect(await mistake(params, `s: [{${sound}}]`, {}, ['s', 'other'])).toMatch('no tests of stage "other"');
  });
});

test('the command shows the diff and the line, writes JUnit, and masks sensitive values', () => {
  const params = stageWith(`transformations: [{id: rename, columns: {who: name}}],
    validations: [{id: not_null, column: name, sensitive: true}]`);
  const tests = `s:
  - name: a <b>
    given: {t: f.csv}
    expect:
      t: [{id: 1, name: Expected Person, nhs: 1, cost: 41}]
  - {name: c, given: {t: f.csv}, expect: {t: [{id: 1}]}}`;
  const project = projectOf(params, tests, { 'f.csv': 'id,who,nhs,cost\n1,Planted Person,9998220734,42\n' });
  const { status, stdout, stderr } = stagerun(project.folder, ['test', '--junit', join('ci', 'tests.xml')]);
  const xml = project.text('ci/tests.xml');
  expect([status, stdout]).toEqual([1, 'FAIL  s: a <b>\nok    s: c\n2 tests: 1 passed, 1 failed\n']);
  for (const shown of [stderr, xml]) {
    expect(shown).toMatch(/params.test.yaml:5\n.*cost +41 +42/s);
    expect(shown).not.toMatch(/Person|9998220734/);
  }
  expect(xml).toMatch(/tests="2" failures="1".*name="a &#60;b&#62;">\s+<failure .*name="c"\/>/s);
  expect(stagerun(project.folder, ['test', '--junit', 'params.yaml']).status).toBe(2);
});
