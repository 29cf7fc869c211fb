// Schemas that are Python objects. The expected rows are those that pandera reports when it runs alone.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { stagerun } from '../support/cli.js';
import { textIn, writeFiles } from '../support/folder.js';
import { peerEnvironment, python } from './peers.js';

const visits = `id,ward,age,low,high,name,count,cost
1,A,30,1,2,Quimby,1,£5
2,A,-4,5,3,Zebedee,-1,£6
2,B,,1,2,Ottoline,abc,£7
4,Z,-9,1,-2,Quimby,2,£8
5,B,51,1,2,Xerxes,3,£9
`;

const models = `import copy
import pandera.pandas as pa
from pandera.pandas import Check, Column, DataFrameSchema, Index, MultiIndex, Parser

class Visits(pa.DataFrameModel):
    id: int = pa.Field(unique=True)
    age: float = pa.Field(ge=0, n_failure_cases=1)
    high: int
    name: str = pa.Field(str_length={"max_value": 7})

    @pa.check("high")
    def is_positive(cls, high):
        return high > 0

    @pa.dataframe_check
    def in_order(cls, df):
        return df["low"] <= df["high"]

def oldest(most, key=None):
    assert key in (None, "visits")
    return DataFrameSchema({"age": Column(float, Check.le(most), nullable=True)})

def model():
    return Visits

by_ward = copy.deepcopy(Visits.to_schema())
by_ward.index = Index(str, Check.isin(["A", "B"]), name="ward")
by_ward.unique = [["low", "high"], ["name", "low"]]
levels = DataFrameSchema(
    {"age": Column(float, Check.ge(0), nullable=True)},
    index=MultiIndex([Index(int, Check.lt(5), name="low"), Index(int, Check.gt(0), name="high")], unique=["low", "high"]),
)
counts = DataFrameSchema({"count": Column(int, Check.gt(0), coerce=True)}, checks=[
    Check(lambda df: df["age"].notna(), name="aged"), Check(lambda df: len(df) == 5), Check(lambda df: df["count"] * 1.0 < 3, name="few")
])
layout = DataFrameSchema({"ward": Column(int), "id": Column(str), "agee": Column(), "x.*": Column(regex=True)}, strict=True, ordered=True)
raises = DataFrameSchema({"age": Column(checks=Check.ge(0), nullable=True)}, checks=Check(lambda df: int(df["name"][1]), name="odd"))
lenient = DataFrameSchema(
    {"age": Column(checks=Check.ge(0), nullable=True, drop_invalid_rows=True), "id": Column(checks=Check.lt(5, raise_warning=True))}
)
changes = DataFrameSchema(
    {
        "id": Column(str, coerce=True),
        "age": Column(float, default=0.5),
        "cost": Column(int, Check.gt(0), parsers=Parser(lambda s: s.str[1:]), coerce=True),
        "site": Column(str, default="north"),
    },
    strict="filter",
    add_missing_columns=True,
)
truncates = DataFrameSchema({"age": Column(int, default=0.5, coerce=True)})
sorts = DataFrameSchema({"age": Column(checks=Check.ge(0), nullable=True)}, parsers=Parser(lambda df: df.sort_values("id", ascending=False)))
renumbers = copy.deepcopy(sorts)
renumbers.parsers.append(Parser(lambda df: df.reset_index(drop=True)))
cells = DataFrameSchema(
    {"low": Column(checks=Check(lambda g: g["A"].max() < 3, groupby="ward", name="by_group")), "ward": Column(), "high": Column()},
    checks=Check(lambda df: df.astype(str) != "-2", name="no_marker"),
    strict="filter",
)
codes = DataFrameSchema({"code": Column(str, Check.str_length(4, 4))})
number = 3
`;

const validating = (name, options = {}, load = {}) => ({
  load: { path: 'visits.csv', ...load },
  validations: [{ id: 'validate_pandera_schema', schema: { import_from: `models.${name}` }, ...options }],
});
const warn = { on_failure: 'warn' };
const passing = {
  model: validating('Visits', warn),
  made: validating('model', { on_failure: 'quarantine' }),
  options: validating('oldest', { most: 40, pass_key_to_fn: true, max_failures: 1 }),
  repeated: validating('by_ward', warn, { index_col: 'ward' }),
  levels: validating('levels', warn, { index_col: ['low', 'high'] }),
  counts: validating('counts', { on_failure: 'drop' }),
  layout: validating('layout', warn),
  lenient: validating('lenient'),
  masked: validating('Visits', { ...warn, sensitive: true }),
  unchanged: validating('changes'),
  sorts: validating('sorts', warn),
  renumbers: validating('renumbers', warn),
  cells: validating('cells', warn),
  loaded: { load: { path: 'visits.csv', schema: { import_from: 'models.changes' } } },
  codes: { load: { path: 'codes.csv', schema: { import_from: 'models.codes' } } },
  around: {
    load: { path: 'visits.csv' },
    transformations: [
      { id: 'filter', criteria: 'd => d.cost > 5', input_schema: { import_from: 'models.changes' } },
      { id: 'derive', values: { twice: 'd => d.cost * 2', at: 'd => d.site' } },
    ],
  },
};
const failing = {
  raises: validating('raises', warn),
  hidden: validating('raises', { sensitive: true }),
  truncates: {
    load: { path: 'visits.csv' },
    transformations: [{ id: 'head', n: 4, output_schema: { import_from: 'models.truncates' } }],
  },
  typo: validating('Visits', { on_failur: 'warn' }),
  number: validating('number'),
};

const root = mkdtempSync(join(tmpdir(), 'stagerun-test-'));
afterAll(() => rmSync(root, { recursive: true, force: true }));

function project(engine = 'arquero') {
  const stages = Object.entries({ ...passing, ...failing }).map(([name, stage]) => [
    name,
    { engine, ...stage, write: { path: `${name}/\${key}.csv` }, report: { json: `${name}.json` } },
  ]);
  const folder = mkdtempSync(join(root, engine));
  writeFiles(folder, {
    'visits.csv': visits,
    'codes.csv': 'code\n1.10\n2500\n',
    'models.py': models,
    'params.yaml': JSON.stringify(Object.fromEntries(stages), null, 2),
  });
  return folder;
}

const env = { ...peerEnvironment(), VIRTUAL_ENV: '', PANDERA_VALIDATION_ENABLED: 'False' };

/** The lines that pandera alone fails, by column and check. */
const byPandera = python(
  `import models, pandas as pd, pandera.errors
schema = models.Visits.to_schema()
schema.columns["age"].checks[0].n_failure_cases = None
try:
    schema.validate(pd.read_csv("visits.csv"), lazy=True)
except pandera.errors.SchemaErrors as errors:
    names = {"not_nullable": "not_null", "field_uniqueness": "unique"}
    print(json.dumps({
        f"{e.column_name or ''} {names.get(e.check) if isinstance(e.check, str) else e.check.name}":
            sorted({row + 2 for row in e.failure_cases["index"]})
        for e in errors.schema_errors}))`,
  null,
  { cwd: project() },
);

describe.each(['arquero', 'duckdb'])('on %s', (engine) => {
  const folder = project(engine);
  const run = stagerun(folder, ['run', ...Object.keys(passing)], { env });
  const checksOf = (stage) => JSON.parse(textIn(folder, `${stage}.json`)).checks;
  const failures = (stage) =>
    Object.fromEntries(
      checksOf(stage)
        .filter(({ status }) => status !== 'passed')
        .map(({ column, check, cases, message, level }) => [
          `${column ?? ''} ${check}`,
          level === 'row' ? cases.map(({ line }) => line) : message,
        ]),
    );
  const written = (stage, key = 'visits') => textIn(folder, join(stage, `${key}.csv`));
  const ids = (stage, key?) => written(stage, key).match(/^\d+/gm).join(' ');

  test('the stages run', () => expect(run.status, run.stderr).toBe(0));

  test("a model's failures are pandera's, with no cap, and its passes are listed", () => {
    expect(Object.keys(byPandera)).toHaveLength(6);
    expect(failures('model')).toEqual(byPandera);
    expect(checksOf('model')).toContainEqual(
      expect.objectContaining({ column: 'name', check: 'not_null', status: 'passed', rows: 5 }),
    );
  });

  test('a repeated index of text, or of several levels, hides no line', () => {
    expect(failures('repeated')).toEqual({
      ...byPandera,
      'ward isin': [5],
      'low, high unique': [2, 4, 6],
      'name, low unique': [2, 5],
    });
    expect(failures('levels')).toEqual({
      'age greater_than_or_equal_to': [3, 5],
      'low less_than': [3],
      'high greater_than': [5],
      'low, high unique': [4, 6],
    });
  });

  test('a function gets its options, and on_failure and max_failures apply', () => {
    expect([ids('made'), ids('made', 'visits_rejected')]).toEqual(['1 5', '2 2 4']);
    expect(failures('options')).toEqual({ 'age less_than_or_equal_to': [6] });
  });

  test('a cell that does not convert does not hide the failures of the others', () => {
    expect(failures('counts')).toEqual({
      'count dtype': [4],
      'count greater_than': [3],
      ' aged': [4],
      ' few': [6],
    });
    expect(ids('counts')).toBe('1 4');
  });

  test('failures of the whole table, of groups and of cells', () => {
    expect(failures('layout')).toMatchObject({
      'agee required': expect.stringContaining('did you mean "age"'),
      ' required': expect.stringContaining('x.*'),
      'name strict': expect.any(String),
      'id ordered': expect.any(String),
      'id dtype': expect.stringContaining('pandas holds it as int64, not str'),
      'ward dtype': [2, 3, 4, 5, 6],
    });
    expect(failures('cells')).toEqual({ 'low by_group': 'the table fails by_group', 'high no_marker': [5] });
    // With its row numbers made anew, a line would be a guess.
    expect(failures('renumbers')).toEqual({
      'age greater_than_or_equal_to': 'the table fails greater_than_or_equal_to(0)',
    });
    expect(failures('sorts')).toEqual({ 'age greater_than_or_equal_to': [3, 5] });
  });

  test('drop_invalid_rows and raise_warning are reported', () => {
    expect(failures('lenient')).toEqual({ 'age greater_than_or_equal_to': [3, 5], 'id less_than': [6] });
    expect(ids('lenient')).toBe('1 2 5');
  });

  test('sensitive values are masked', () => {
    expect(textIn(folder, 'model.json')).toContain('Ottoline');
    expect(textIn(folder, 'masked.json')).not.toContain('Ottoline');
    expect(failures('masked')).toEqual(byPandera);
  });

  test('a validation leaves the table as it is, and says so', () => {
    expect(written('unchanged')).toBe(visits);
    expect(run.stderr).toMatch(/models.changes would drop "ward".* change or add "age", "cost".* "site"/);
  });

  test("elsewhere the table is pandera's result", () => {
    const expected = python(
      'import models, pandas as pd\nprint(json.dumps(models.changes.validate(pd.read_csv("visits.csv")).to_csv(index=False, float_format="%g")))',
      null,
      { cwd: folder },
    );
    expect(written('codes', 'codes')).toBe('code\n1.10\n2500\n');
    expect(written('loaded')).toBe(expected);
    expect(written('around').split('\n')[1]).toBe('2,-4,6,north,12,north');
  });

  test.runIf(engine === 'arquero').each([
    ['raises', /the check raised ValueError: .*Zebedee.* \(models.py:\d+\)/],
    ['hidden', /the check raised ValueError \(models.py:\d+\)/],
    ['truncates', /coerce[\s\S]*0\.5/],
    ['typo', /models.Visits takes no options, but is given "on_failur"[\s\S]*params.yaml:\d+/],
    ['number', /models.number is a value of the type int, not a schema/],
  ])('%s stops the stage', (stage, message) => {
    const { status, stderr } = stagerun(folder, ['run', stage], { env });
    expect(stderr).toMatch(message);
    expect(status).not.toBe(0);
  });
});

test('"stagerun validate" takes one', () => {
  const args = ['validate', 'visits.csv', '--schema', 'models.Visits', '--json'];
  const { status, stdout } = stagerun(project(), args, { env });
  expect(JSON.parse(stdout).checks.filter(({ failed }) => failed > 0)).toHaveLength(6);
  expect(status).toBe(1);
});
