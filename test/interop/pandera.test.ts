import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ensureVenv } from '../../scripts/venv.js';
import { fromPython } from '../../src/steps/schema/python-pattern.js';
import { folderWith } from '../support/folder.js';
import { columnsIn, onEachEngine } from '../support/tables.js';
import { casesOf, validate } from '../support/validations.js';
import { peersFolder, python } from './peers.js';

/** pandera writes each schema, and then validates generated tables lazily. */
const SCRIPT = String.raw`
import copy, random, warnings
import pandas as pd
warnings.simplefilter('ignore')
try:
    import pandera.pandas as pa
except ImportError:
    import pandera as pa
C = pa.Check

number_checks = [C.eq(2), C.ne(2), C.gt(0), C.ge(0), C.lt(3), C.le(3), C.in_range(0, 3), C.in_range(0, 3, False, False),
                 C.isin([1, 2]), C.notin([0, 3])]
text_checks = [C.eq('ab'), C.ne('ab'), C.gt('a'), C.isin(['ab', 'Zoë']), C.notin(['b']), C.str_matches(r'a|b$'),
               C.str_matches(r'(?i)^[a-z]\w+$'), C.str_contains(r'\d{2}'), C.str_startswith('a'), C.str_endswith('b'),
               C.str_length(2, 3), C.str_length(None if given['lists'] else 0, 2)]
date_checks = [C.ge(pd.Timestamp('2024-01-03')), C.in_range(pd.Timestamp('2024-01-02'), pd.Timestamp('2024-01-04 12:00'))]
kinds = {
    'integer': ('int64', number_checks, lambda r: r.randint(-1, 5)),
    'float': ('float64', number_checks, lambda r: r.choice([None, -0.5, 0, 1, 2, 2.5, 3, 3.01])),
    'string': (str, text_checks, lambda r: r.choice([None, 'ab', 'b', 'xb', 'Zoë', 'a12', 'A 1', 'abcd', '😀b'])),
    'datetime': ('datetime64[ns]', date_checks, lambda r: r.choice([None] + [f'2024-01-0{d}T12:00:00' for d in range(1, 7)])),
}

def trial(seed):
    r = random.Random(seed)
    columns, values, series = {}, {}, {}
    for kind, (dtype, checks, draw) in kinds.items():
        for index, check in enumerate(checks):
            name = f'{kind}{index}'
            # A second check of one name makes pandera write a list.
            repeated = [copy.deepcopy(check) for _ in range(2 if given['lists'] and seed % 2 else 1)]
            columns[name] = pa.Column(dtype, repeated, nullable=r.random() < 0.5, unique=r.random() < 0.2)
            cells = values[f'{name}:{kind}'] = [draw(r) for _ in range(15)]
            series[name] = pd.Series(cells, dtype=object if dtype is str and not given['lists'] else dtype)
    schema = pa.DataFrameSchema(columns, unique=['integer0', 'integer1'], strict=True, ordered=True)
    text = schema.to_json() if seed % 3 == 2 else schema.to_yaml()
    try:
        schema.validate(pd.DataFrame(series), lazy=True)
    except pa.errors.SchemaErrors as errors:
        cases = errors.failure_cases
    # pandera counts missing values as duplicates in some releases. We never do.
    cases = cases[(cases['check'] != 'field_uniqueness') | cases['failure_case'].notna()]
    cells = [[check.split('(')[0], column, int(row) + 1] for check, column, row in cases[['check', 'column', 'index']].values]
    return {'schema': text, 'table': values, 'cells': cells}

print(json.dumps([trial(seed) for seed in range(6)]))
`;

const OUR_NAMES = {
  not_nullable: 'not_null',
  field_uniqueness: 'unique',
  multiple_fields_uniqueness: 'unique',
};

const releases = [
  ['the current pandera', peersFolder, true],
  [
    'pandera 0.17',
    () => ensureVenv('old-pandera', join(import.meta.dirname, 'requirements-old-pandera.txt')),
    false,
  ],
];

describe.each(releases)('%s', (_, bin, lists) => {
  let trials = [];

  onEachEngine('schemas that it wrote', (frameOf) => {
    test('fail the same cells', async () => {
      if (trials.length === 0) trials = python(SCRIPT, { lists }, { bin: bin() });
      for (const { schema, table, cells } of trials) {
        const path = join(folderWith({ 'schema.yaml': schema }), 'schema.yaml');
        const { results } = await validate(frameOf(table), { id: 'validate_schema', from_yaml: path });
        const ours = new Set();
        for (const result of results) {
          if (result.level === 'table') expect(result).toMatchObject({ status: 'passed' });
          for (const { row } of await casesOf(result))
            for (const name of result.columns) ours.add(`${result.check} ${name} ${row}`);
        }
        const theirs = new Set(
          cells.map(([check, name, row]) => `${OUR_NAMES[check] ?? check} ${name} ${row}`),
        );
        expect(theirs.size).toBeGreaterThan(100);
        expect([...ours].sort()).toEqual([...theirs].sort());
      }
    }, 600_000);
  });
});

onEachEngine('whole tables beside pandera', (frameOf) => {
  test('pass and fail alike, and come out alike', async () => {
    const table = { a: [1, 2, 2], b: [0.5, null, 2], c: ['1', '2', '3'] };
    const schemas = [
      { columns: { z: {} } },
      { columns: { z: { required: false } } },
      { columns: { a: {} }, strict: true },
      { columns: { c: {}, a: {} }, strict: 'filter' },
      { columns: { c: {}, a: {} }, ordered: true },
      { columns: { a: {}, c: {} }, ordered: true },
      { columns: { a: { dtype: 'str' } } },
      { columns: { c: { dtype: 'int64' } } },
      { columns: { c: { dtype: 'int64', coerce: true, greater_than: 0 } } },
      { columns: { b: { dtype: 'float64', default: 9 } } },
      {
        columns: { y: { dtype: 'int64', default: 7 }, a: {}, z: { dtype: 'float64', nullable: true } },
        add_missing_columns: true,
      },
      { columns: { z: { dtype: 'int64' } }, add_missing_columns: true },
      { columns: { '[ab]': { regex: true, nullable: true, less_than: 3 } } },
      { columns: { '[ab]': { regex: true, nullable: true, less_than: 2 } } },
      { columns: { a: { unique_values_eq: [1, 2] } } },
      { columns: { a: { unique_values_eq: [1, 2, 3] } } },
      { columns: { a: { greater_than: { min_value: 1, raise_warning: true } } } },
      { columns: { a: { greater_than: 1 } }, drop_invalid_rows: true },
    ];
    const theirs = python(
      `
import warnings, pandas as pd, pandera.pandas as pa
warnings.simplefilter('ignore')
def outcome(schema):
    read = pa.DataFrameSchema.from_json(json.dumps(schema))
    try:
        table = read.validate(pd.DataFrame(given['table']), lazy=True)
        return [[name, json.loads(table[name].to_json(orient='values'))] for name in table]
    except pa.errors.SchemaErrors:
        return 'fails'
print(json.dumps([outcome(schema) for schema in given['schemas']]))`,
      { table, schemas },
    );
    for (const [index, schema] of schemas.entries()) {
      const { passed, tables } = await validate(frameOf(table), { id: 'validate_schema', schema });
      expect([schema, passed ? Object.entries(await columnsIn(tables.get('data'))) : 'fails']).toEqual([
        schema,
        theirs[index],
      ]);
    }
  });
});

test("patterns match what Python's re matches", () => {
  const atoms =
    String.raw`a B . \w \W \d \s \S \b \B ^ $ \A \Z [a-c] [^\W\d] [\W_] [^a] []a] [\w-] \. \- { } a{,2} (?P<n>a)(?P=n) (?:a|) \x41 \101 é+ a*? (?#c)`.split(
      ' ',
    );
  const patterns = ['', '(?i)', '(?m)', '(?s)', '(?a)'].flatMap((flags) =>
    atoms.flatMap((a) => atoms.map((b) => flags + a + b.replace(/(?<=[<=])n/g, 'm'))),
  );
  const texts = ['a', 'aa', 'Ab', 'aB\n', 'a\nB', 'é1', '_ ', '-.', '{}', ']a', 'a😀', '\r'];
  const theirs = python(
    `
import re, warnings
warnings.simplefilter('ignore')
print(json.dumps([''.join(str(int(bool(f(p, t)))) for t in given['texts'] for f in (re.match, re.search)) for p in given['patterns']]))`,
    { patterns, texts },
  );
  const differing = patterns.filter((pattern, index) => {
    const tests = ['start', 'anywhere']
      .map((anchor) => fromPython(pattern, anchor))
      .map(({ source, flags }) => new RegExp(source, flags));
    return texts.flatMap((text) => tests.map((one) => Number(one.test(text)))).join('') !== theirs[index];
  });
  expect(differing).toEqual([]);
});
