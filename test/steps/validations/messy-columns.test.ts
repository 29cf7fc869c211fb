import { describe, expect, test } from 'vitest';
import { exampleTables } from '../../support/example-table.js';
import { lines } from '../../support/problems.js';
import { projectWith } from '../../support/project.js';

const COLUMNS = {
  unparsed_number: ['1', '2.0', 'tbc', 'NA', '-5', '900'],
  unparsed_date: ['13/01/2024', '14/01/2024', 'tbc', 'NA', '15/01/2030', '13/01/2024'],
  ambiguous: ['01/02/2024', '03/04/2024', '05/06/2024', '', '01/02/2024', '07/08/2030'],
  ambiguous_unparsed: ['01/02/2024', '03/04/2024', 'tbc', '', '01/02/2024', '07/08/2030'],
  mostly_words: ['unknown', 'unknown', 'unknown', 'unknown', '13/01/2030', '2024-01-01'],
  empty: ['', '', '', '', '', ''],
  wide: ['9007199254740993', '9007199254740992', '9223372036854775807', '', '-9223372036854775808', '1'],
  infinite: ['1.5', 'inf', '-inf', '', '0.25', '1e300'],
  'a"<b>': ['<b>x', '=1+1', ' ', '', 'é😀', '007'],
};
const quoted = (name) => `"${name.replaceAll('"', '""')}"`;
const header = `id,${Object.keys(COLUMNS).map(quoted)}\n`;
const rows = [0, 1, 2, 3, 4, 5].map(
  (row) => `${row + 1},${Object.values(COLUMNS).map((cells) => cells[row])}\n`,
);
const files = {
  't.csv': header + rows.join(''),
  'none.csv': header,
  'nested.jsonl': [[1], [], null, [1]]
    .map((l, id) => `${JSON.stringify({ id, l, s: l && { l } })}\n`)
    .join(''),
};
const report = { json: 'r.json', html: 'r.html', metrics: 'm.json', junit: 'j.xml', failures: 'f.csv' };

function stageWith(validations, path = 't.csv', more = {}) {
  return projectWith(
    { s: { load: { path }, validations, write: { path: 'out/${key}.csv' }, report, ...more } },
    files,
  );
}

async function reportOf(project, options = {}) {
  const { reports } = await project.run('s', options).catch((error) => {
    if (error.kind !== 'validation') throw error;
    return error;
  });
  return reports[0];
}

describe('every kind of check on every messy column', () => {
  const checks = [
    { id: 'ne', value: 2 },
    { id: 'in_range', min_value: 0, max_value: 100 },
    { id: 'le', max_value: '2025-01-01' },
    { id: 'str_length', max_value: 2 },
    { id: 'not_null' },
    { id: 'is_sorted' },
    { id: 'outliers' },
    { id: 'cardinality', max_value: 2 },
    { id: 'uk_postcode' },
    { id: 'lookup', values: ['007'] },
    { id: 'not_in_future', as_of: '2025-01-01' },
  ];
  test.each([
    ['t.csv', Object.keys(COLUMNS), 'quarantine'],
    ['none.csv', Object.keys(COLUMNS), 'error'],
    ['nested.jsonl', ['l', 's'], 'drop'],
  ])('%s gives a verdict and all five reports', async (path, columns, on_failure) => {
    const schema = (dtype) => ({ columns: Object.fromEntries(columns.map((name) => [name, { dtype }])) });
    const project = stageWith(
      [
        ...checks.map((check) => ({ ...check, columns, on_failure })),
        { id: 'unique', columns, on_failure },
        { id: 'validate_schema', schema: schema('date'), on_failure },
      ],
      path,
    );
    const { checks: results, tables } = await reportOf(project);
    expect(results.length).toBeGreaterThan(checks.length * columns.length);
    expect(Object.values(report).filter((name) => !project.has(name))).toEqual([]);
    expect(tables[0].kept + tables[0].dropped + tables[0].quarantined).toBe(tables[0].rows);
    const cases = results.flatMap((result) => result.cases);
    expect(cases.filter(({ row, line }) => line !== row + Number(path.endsWith('csv')))).toEqual([]);
    const findings = results.filter(({ status }) => status !== 'passed');
    const listed = findings.reduce((sum, { failed }) => sum + Math.max(failed, 1), 0);
    expect(project.text('f.csv').trimEnd().split('\n')).toHaveLength(1 + listed);
    expect(project.text('r.html')).not.toMatch(/NaN|undefined|<b>x/);
  });
});

describe.each(['arquero', 'duckdb'])('on %s', (engine) => {
  const onlyProperty = (name, property) => ({
    id: 'validate_json_schema',
    schema: { properties: { [name]: property } },
  });

  test('an unparsed value fails by itself, and the others are checked as numbers or dates', async () => {
    const expected = [
      [{ id: 'not_null', column: 'unparsed_number' }, [4]],
      [{ id: 'notnull', column: 'unparsed_date' }, [4]],
      [{ id: 'ne', column: 'unparsed_date', value: '2024-01-13' }, [1, 6]],
      [{ id: 'isin', column: 'unparsed_date', allowed_values: ['2024-01-13', 'NA'] }, [2, 3, 5]],
      [{ id: 'le', column: 'mostly_words', max_value: '2025-01-01' }, [1, 2, 3, 4, 5]],
      [onlyProperty('unparsed_number', { type: 'integer', minimum: 0 }), [3, 5]],
      [onlyProperty('unparsed_number', { type: 'string' }), []],
      [onlyProperty('unparsed_date', { format: 'date' }), [3]],
    ];
    const validations = [
      ...expected.map(([check]) => check),
      { id: 'null_fraction', column: 'unparsed_date', max_value: 0 },
    ];
    const { checks } = await reportOf(stageWith(validations), { engine });
    expect(checks.pop().figures.missing).toBe(1);
    expect(checks.map(({ level, cases }) => [level, cases.map(({ row }) => row)])).toEqual(
      expected.map(([, failing]) => ['row', failing]),
    );
  });

  test('integers beyond 2^53 are compared with every digit', async () => {
    const [even, odd] = ['9007199254740992', '9007199254740993'];
    const cells = {
      unparsed: [odd, even, 'tbc', '0.5', '0.25'],
      grouped: ['"9,007,199,254,740,993"', '"9,007,199,254,740,992"', 'tbc', '1', '2'],
      whole: [odd, even, '1', '1', '1'],
      float: [`${even}.0`, `${even}.0`, '1.5', '1.5', '1.5'],
      huge: ['99999999999999999999', '1e30', 'tbc', '1', '2'],
    };
    const expected = [
      [{ id: 'le', column: 'unparsed', max_value: even }, [1, 3]],
      [{ id: 'le', column: 'grouped', max_value: 2 ** 53 }, [1, 3]],
      [{ id: 'ge', column: 'unparsed', min_value: odd }, [2, 3, 4, 5]],
      [{ id: 'le', column: 'whole', max_value: 2 ** 53 }, [1]],
      [{ id: 'ge', column: 'float', min_value: odd }, [1, 2, 3, 4, 5]],
      [{ id: 'le', column: 'unparsed', max_value: { column: 'float' } }, [1, 3]],
      [{ id: 'le', column: 'whole', max_value: { column: 'float' } }, [1]],
      [{ id: 'eq', column: 'whole', value: { column: 'float' } }, [1, 3, 4, 5]],
      [{ id: 'le', column: 'huge', max_value: 1e40 }, [1, 3]],
      [{ id: 'isin', column: 'unparsed', allowed_values: [2 ** 53, 0.5] }, [1, 3, 5]],
      [{ id: 'isin', column: 'whole', allowed_values: [even, 1, 0.5] }, [1]],
      [{ id: 'isin', column: 'float', allowed_values: [odd, 1.5] }, [1, 2]],
      [{ id: 'notin', column: 'grouped', forbidden_values: [odd] }, [1]],
      [{ id: 'unique', column: 'unparsed' }, []],
      [{ id: 'is_sorted', column: 'grouped' }, [2, 3, 4]],
      [{ id: 'is_sorted', column: 'unparsed', descending: true, strict: true }, [3]],
      [{ id: 'foreign_key', column: 'unparsed', other: 'a', other_column: 'float' }, [1, 3, 4, 5]],
      [{ id: 'foreign_key', column: 'whole', other: 'a', other_column: 'float' }, [1, 3, 4, 5]],
      [{ id: 'foreign_key', column: 'float', other: 'a', other_column: 'whole' }, [3, 4, 5]],
      [
        { id: 'validate_schema', schema: { columns: { unparsed: { dtype: 'float', nullable: true } } } },
        [1, 3],
      ],
    ];
    const text = [0, 1, 2, 3, 4].map((row) => `${Object.values(cells).map((column) => column[row])}\n`);
    const project = projectWith(
      { s: { load: { path: 'a.csv' }, validations: expected.map(([check]) => check) } },
      { 'a.csv': `${Object.keys(cells)}\n${text.join('')}` },
    );
    const checks = (await reportOf(project, { engine })).checks.filter(({ level }) => level === 'row');
    expect(checks.map(({ cases }, index) => [expected[index][0], cases.map(({ row }) => row)])).toEqual(
      expected,
    );
    expect(checks.at(-1).cases.map(({ reason }) => reason)).toEqual([
      'has more digits than a float holds',
      'is not a number',
    ]);
  });

  test('dates that can be read in two ways ask for dayfirst, and lose no row', async () => {
    const validations = ['ambiguous', 'ambiguous_unparsed'].flatMap((column) => [
      { id: 'not_in_future', column, skip_unreadable: true, on_failure: 'drop' },
      {
        id: 'validate_schema',
        schema: { columns: { [column]: { dtype: 'date', nullable: true } } },
        on_failure: 'drop',
      },
    ]);
    const { checks } = await reportOf(stageWith(validations), { engine });
    expect(checks.map(({ status, message }) => [status, message.includes('"dayfirst: true"')])).toEqual(
      Array(4).fill(['failed', true]),
    );
  });

  test('dates match across tables that both have unparsed values', async () => {
    const validations = [
      { id: 'no_overlap', include: 'a', column: 'day', other: 'b' },
      { id: 'matches_reference', include: 'a', column: 'day', on: 'id', other: 'b', allow_unmatched: true },
    ];
    const project = projectWith(
      { s: { load: { path: ['a.csv', 'b.csv'] }, validations } },
      {
        'a.csv': 'id,day\n1,13/01/2024\n2,tbc\n3,14/01/2024\n',
        'b.csv': 'id,day\n1,2024-01-13\n2,tbc\n3,2024-01-15\n',
      },
    );
    const { checks } = await reportOf(project, { engine });
    expect(checks.map(({ cases }) => cases.map(({ row }) => row))).toEqual([[1, 2], [3]]);
  });

  test('an error while rows are read points at its own validation', async () => {
    const project = projectWith(
      `s:
  load: {path: t.csv}
  validations:
    - {id: not_null, column: id}
    - {id: assert, expr: "d => d.wide + d.wide > 0"}
u:
  load: {path: t.csv}
  validations:
    - {id: not_null, column: id}
    - {id: custom, import_from: m.three}
`,
      { ...files, 'm.js': 'export const three = () => 3;' },
    );
    expect(lines((await project.failure('s', { engine })).problems)).toEqual([expect.stringMatching(/^5: /)]);
    expect(lines((await project.failure('u', { engine })).problems)).toEqual([
      expect.stringMatching(/^10: m.three/),
    ]);
  });
});

test('drift names the column that has unparsed values', async () => {
  const { checks } = await reportOf(stageWith([{ id: 'drift', column: 'unparsed_number', path: 't.csv' }]));
  expect(checks[0].message).toContain(
    'expected numbers in column "unparsed_number", but t.csv has "tbc" (line 4)',
  );
});

test('the most frequent value of a column with unparsed values can be imputed', async () => {
  const imputer = {
    class_name: 'sklearn.impute.SimpleImputer',
    columns: ['x'],
    kwds: { strategy: 'most_frequent' },
  };
  const transformations = [{ id: 'column_transformer_fit_transform', transformers: [imputer] }];
  const project = projectWith(
    { s: { load: { path: 'x.csv' }, transformations, write: { path: 'out.csv' } } },
    { 'x.csv': 'id,x\n1,9\n2,10\n3,tbc\n4,\n' },
  );
  await project.run();
  // Of equally frequent texts, scikit-learn takes the least.
  expect(project.text('out.csv').trimEnd().split('\n').slice(1)).toEqual(['9', '10', 'tbc', '10']);
});

test('a column with unparsed values can give the headings of a pivot', async () => {
  const transformations = [{ id: 'pivot', keys: 'x', values: 'id' }];
  const project = projectWith(
    { s: { load: { path: 'x.csv' }, transformations, write: { path: 'out.csv' } } },
    { 'x.csv': 'id,x\n1,tbc\n2,2\n3,1\n' },
  );
  await project.run();
  expect(project.text('out.csv')).toBe('1,2,tbc\n3,2,1\n');
});

test('a report that cannot be written hides neither the verdict nor the other reports', async () => {
  const project = stageWith([{ id: 'not_null', column: 'empty' }], 't.csv', {
    report: { json: 'visits.csv/r.json', junit: 'j.xml' },
  });
  const { kind, problems } = await project.failure();
  expect(kind).toBe('validation');
  expect(problems.map(({ message }) => message.split('\n')[0])).toEqual([
    's failed 1 check',
    'cannot write visits.csv/r.json: a file stands where its folder should be',
  ]);
  expect(project.has('j.xml')).toBe(true);
  expect(project.text('visits.csv')).toBe(exampleTables.visits);
});

test('if the checks pass, a report that cannot be written stops the stage', async () => {
  const project = stageWith([{ id: 'not_null', column: 'id' }], 't.csv', {
    report: { json: 'visits.csv/r.json' },
  });
  expect((await project.failure()).kind).toBe('run');
  expect(project.has('out')).toBe(false);
});

test('strict reports all the extra columns at once', async () => {
  const project = stageWith([{ id: 'validate_schema', schema: { strict: true, columns: { id: {} } } }]);
  const { problems, reports } = await project.failure();
  expect(problems[0].message.split('\n')).toHaveLength(4);
  expect(reports[0].checks.find(({ check }) => check === 'strict').columns).toEqual(Object.keys(COLUMNS));
});

test('a check of whole rows shows no value as missing', async () => {
  const project = stageWith([{ id: 'validate_json_schema', schema: { properties: { id: { maximum: 5 } } } }]);
  expect((await project.failure()).message).toContain('t.csv:7  id must be <= 5');
  expect(project.text('r.html')).not.toContain('(missing)');
});

test('a key that is compared with a sensitive column is masked', async () => {
  const validations = [
    { id: 'not_null', include: 'a', column: 'patient', sensitive: true },
    { id: 'no_overlap', include: 'b', column: 'person', other: 'a', other_column: 'patient' },
  ];
  const project = projectWith(
    { s: { load: { path: ['a.csv', 'b.csv'] }, validations } },
    { 'a.csv': 'patient\nP77\n', 'b.csv': 'person\nP77\n' },
  );
  expect((await reportOf(project)).checks[1].cases.map(({ value }) => value)).toEqual(['***']);
});
