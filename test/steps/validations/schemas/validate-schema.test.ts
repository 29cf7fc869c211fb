import { expect, test } from 'vitest';
import { columnOf, tableOf } from '../../../../src/frame/table/table.js';
import { columnsIn, onEachEngine, typesIn } from '../../../support/tables.js';
import { validate } from '../../../support/validations.js';

/** Each failure as `check column rows`, or with its message. */
function failures({ results }) {
  return results
    .filter(({ status }) => status !== 'passed')
    .map(
      ({ check, column, level, cases, message }) =>
        `${check} ${column} ${level === 'row' ? cases.map(({ row }) => row) : message}`,
    );
}

onEachEngine('schemas', (frameOf) => {
  const against = (columns, schema, more = {}) =>
    validate(frameOf(columns), { id: 'validate_schema', schema, ...more });
  const ofColumn = (x, column, more) => against({ x }, { columns: { x: column } }, more);
  const kept = ({ tables }) => columnsIn(tables.get('data'));

  test.each([
    [[1, 2], 'float64', []],
    [[1, null], 'Int64', []],
    [[null, null], 'str', []],
    [['a'], 'object', []],
    [[1], 'category', []],
    [['a'], ['int', 'str'], []],
    [[new Date(0)], 'datetime64[ns]', []],
    [[new Date(0)], 'str', []],
    [[127, 128, -129], 'int8', ['dtype x 2,3']],
    [[0, -1], 'UInt64', ['dtype x 2']],
    [[1, 1.5], 'int', ['dtype x 2']],
    [[new Date(0), new Date(1000)], 'date', ['dtype x 2']],
    [['1', 'abc', '007'], 'int', ['dtype x 2,3']],
    [['1', '2'], 'int', [expect.stringContaining('column "x" is text, not int')]],
    [[1], 'str', [expect.stringContaining('column "x" is integer, not str')]],
    [[true], 'int', [expect.stringContaining('is boolean, not int')]],
  ])('%j as %j', async (x, dtype, expected) => {
    expect(failures(await ofColumn(x, { dtype, nullable: true }))).toEqual(expected);
  });

  test.each([true, false])('1, -1, abc as integers above 0 reports both, with coerce: %s', async (coerce) => {
    const outcome = await ofColumn(
      ['1', '-1', 'abc'],
      { dtype: 'int', coerce, gt: 0 },
      { on_failure: 'quarantine' },
    );
    expect(outcome.results.flatMap(({ cases }) => cases)).toMatchObject([
      { value: 'abc', reason: 'is not a whole number' },
      { value: -1, reason: 'must be greater than 0' },
    ]);
    expect(await kept(outcome)).toEqual({ x: [1] });
    expect((await columnsIn(outcome.tables.get('data_rejected'))).x).toEqual(['-1', 'abc']);
  });

  test.each([{ on_failure: 'warn' }, { max_failures: 1 }])(
    'a value that cannot be converted is not lost under %j',
    async (policy) => {
      const outcome = await ofColumn([1, 1.5, null], { dtype: 'int', coerce: true, default: 7 }, policy);
      expect([outcome.passed, await kept(outcome)]).toEqual([true, { x: [1, 1.5, 7] }]);
    },
  );

  test('text is converted as the rest of its file was written', async () => {
    const unparsed = {
      looksLike: 'date',
      file: 'a.csv',
      examples: [{ value: 'soon' }],
      hint: '',
      dateFormat: '%d/%m/%Y',
    };
    const table = tableOf([columnOf({ name: 'x', type: 'string', unparsed }, ['13/02/2024', 'soon'])]);
    expect(
      await kept(await against(table, { columns: { x: { dtype: 'date' } }, drop_invalid_rows: true })),
    ).toEqual({ x: ['2024-02-13'] });
  });

  test('later validations see the converted column', async () => {
    const schema = { columns: { x: { dtype: 'float' } }, coerce: true };
    const steps = [
      { id: 'validate_schema', schema },
      { id: 'lt', column: 'x', max_value: 10, on_failure: 'drop' },
    ];
    const outcome = await validate(frameOf({ x: ['9', '10'] }), steps);
    expect([await kept(outcome), typesIn(outcome.tables.get('data'))]).toEqual([{ x: [9] }, { x: 'float' }]);
  });

  test('a column of the wrong type is reported once', async () => {
    expect(failures(await ofColumn([true], { dtype: 'date', ge: '2020-01-01' }))).toHaveLength(1);
  });

  test('nullable, unique and required', async () => {
    const columns = { a: { unique: true }, b: { required: false, gt: 0 }, wardd: {} };
    expect(
      failures(await against({ a: [1, 1, null], ward: [1, 1, 1] }, { columns, unique: ['a', 'b'] })),
    ).toEqual([
      'required wardd column "wardd" is not in table "data" (did you mean "ward"?)',
      'not_null a 3',
      'unique a 1,2',
    ]);
  });

  test('a missing column is an error even where rows are dropped', async () => {
    expect((await against({ a: [1] }, { columns: { b: {} } }, { on_failure: 'drop' })).passed).toBe(false);
    expect((await against({ a: [1] }, { columns: { b: {} } }, { on_failure: 'warn' })).passed).toBe(true);
  });

  test('strict, ordered, and a named index', async () => {
    const schema = {
      columns: { b: {}, a: {} },
      index: [{ name: 'id', gt: 1 }, { dtype: 'str' }],
      strict: true,
      ordered: true,
    };
    expect(failures(await against({ a: [1], b: [1], c: [1], id: [1] }, schema))).toEqual([
      expect.stringMatching(/^strict c /),
      expect.stringContaining('column "a" comes before "b"'),
      'greater_than id 1',
    ]);
  });

  test('columns are added, filled and filtered, and rejected rows stay as they came', async () => {
    const columns = {
      first: { default: 'x' },
      a: { default: 5, gt: 0 },
      last: { dtype: 'date', nullable: true },
    };
    const schema = { columns, strict: 'filter', add_missing_columns: true, on_failure: 'quarantine' };
    const outcome = await against({ extra: [1, 2], a: [null, 0] }, schema);
    expect(Object.entries(await kept(outcome))).toEqual([
      ['first', ['x']],
      ['a', [5]],
      ['last', [null]],
    ]);
    expect(outcome.tables.get('data_rejected').names).toEqual(['extra', 'a', '_errors']);
  });

  test('a pattern describes each column that starts with a match', async () => {
    const columns = {
      'n\\d': { regex: true, dtype: 'int', coerce: true, gt: 0 },
      n1: { lt: 0 },
      'q.': { regex: true },
    };
    expect(failures(await against({ n1: ['1'], n2x: [0], xn3: [0] }, { columns }))).toEqual([
      expect.stringContaining('no column of table "data" matches /q./'),
      'greater_than n2x 1',
      'less_than n1 1',
    ]);
  });

  test('the checks and the dtype of a table apply to every column', async () => {
    const schema = { dtype: 'int', checks: { ge: 0, assert: 'd => d.a > d.b', row_count: 2 } };
    expect(failures(await against({ a: [1, 2.5], b: [-1, 3] }, schema))).toEqual([
      'dtype a 2',
      'greater_than_or_equal_to b 1',
    ]);
  });

  test('the nearest on_failure wins, and a sensitive column is masked', async () => {
    const columns = {
      a: { on_failure: 'drop', sensitive: true, gt: 0, lt: { max_value: 0, raise_warning: true } },
      b: { gt: 0 },
    };
    const { results } = await against({ a: [0], b: [0] }, { columns }, { on_failure: 'quarantine' });
    expect(
      results.filter(({ failed }) => failed).map(({ status, cases }) => [status, cases[0].value]),
    ).toEqual([
      ['dropped', '***'],
      ['warned', '***'],
      ['quarantined', 0],
    ]);
  });

  test('the fields of structs and the items of lists', async () => {
    const fields = {
      zip: { dtype: 'str', str_length: 2 },
      seen: { dtype: 'date', required: false },
      scores: { nullable: true, items: { dtype: 'int', ge: 0 } },
    };
    const x = [
      { zip: 'AB', seen: '2024-01-01', scores: [1] },
      { zip: 12, seen: 'soon' },
      { scores: [1, -1, 'x'] },
      { zip: 'A' },
      null,
    ];
    expect(failures(await ofColumn(x, { nullable: true, fields }))).toEqual([
      'dtype x.zip 2',
      'not_null x.zip 3',
      'str_length x.zip 4',
      'dtype x.seen 2',
      'dtype x.scores[] 3',
      'greater_than_or_equal_to x.scores[] 3',
    ]);
  });

  test("polars' spellings of nested types and enums are checked", async () => {
    const columns = {
      a: { dtype: "Struct({'n': Int8, 'tags': List(String)})" },
      b: { dtype: "Enum(categories=['x, y', 'z'])" },
    };
    expect(
      failures(
        await against(
          {
            a: [
              { n: 200, tags: ['a'] },
              { n: 1, tags: [1] },
            ],
            b: ['x, y', 'x'],
          },
          { columns },
        ),
      ),
    ).toEqual(['dtype a.n 1', 'dtype a.tags[] 2', 'isin b 2']);
  });

  test('a column may have any name', async () => {
    const columns = JSON.parse('{"__proto__": {"dtype": "int", "coerce": true}, "a\\"b": {"gt": 1}}');
    const table = JSON.parse('{"__proto__": ["x"], "a\\"b": [1]}');
    expect(failures(await against(table, { columns }))).toEqual(['dtype __proto__ 1', 'greater_than a"b 1']);
  });
});
