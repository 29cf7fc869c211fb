// An unquoted code is the text as written, in every option that meets text.
import { describe, expect, test } from 'vitest';
import { Modules } from '../../src/modules/modules.js';
import { catalogueWith } from '../../src/plan/catalogue.js';
import { asDeclared } from '../../src/yaml/declared-values.js';
import { WrittenValue } from '../../src/yaml/written-value.js';
import { readContent } from '../support/data-files.js';
import { projectWith } from '../support/project.js';

const CODES = ['1E10', '08', '250.10', '5135.', '012345678901234567890'];
/** What each would become as a number. */
const TWINS = ['10000000000', '8', '250.1', '5135', '12345678901234567890'];
const LIST = `[${CODES.join(', ')}]`;
const DATA = `code,n\n${[...CODES, ...TWINS, ''].map((code, n) => `${code},${n}\n`).join('')}`;

const catalogue = catalogueWith(new Modules('.', async () => ({})));

/** Every place in the options of a step that takes one value, with a way to put a value there. */
function* places(schema, name, put = (value) => value) {
  const choices = schema.anyOf ?? [schema];
  yield { name, put, types: choices.map(({ type }) => type) };
  for (const { items, properties = {}, additionalProperties: others } of choices) {
    if (items) yield* places(items, name, (value) => put([value]));
    for (const [key, child] of Object.entries(properties))
      yield* places(child, `${name}.${key}`, (value) => put({ [key]: value }));
    if (typeof others === 'object') yield* places(others, name, (value) => put({ any: value }));
  }
}

const everyPlace = Object.values(catalogue)
  .flat()
  .flatMap(({ id, options }) =>
    Object.entries(options).flatMap(([name, { schema }]) =>
      [...places(schema, `${id}.${name}`)].map((place) => ({ ...place, schema })),
    ),
  );
const takesCells = ({ types }) => types.some((type) => Array.isArray(type) && type.includes('string'));

const check = (options) => `validations: [{column: code, on_failure: drop, ${options}}]`;
const step = (options) => `transformations: [{${options}}]`;
const onlyCode = (options) => check(`${options}, when: "d => d.n == 2 || d.n == 7"`);
const all = [...CODES, ...TWINS];
const but = (code) => all.filter((other) => other !== code);
const fitted = (entry) =>
  step(`id: column_transformer_fit_transform, verbose_feature_names_out: false, transformers: [${entry}]`);

/** The options that each case covers, its steps, and the codes that are left. */
const CASES = [
  ['isin.allowed_values', check(`id: isin, allowed_values: ${LIST}`), CODES],
  ['notin.forbidden_values', check(`id: notin, forbidden_values: ${LIST}`), TWINS],
  ['lookup.values', check(`id: lookup, values: ${LIST}`), CODES],
  ['lookup.under', check(`id: lookup, path: terms.csv, parent_column: parent, under: ${LIST}`), CODES],
  ['not_encoded_missing.values', check(`id: not_encoded_missing, values: ${LIST}`), TWINS],
  ['equal_to.value', check('id: eq, value: 1E10'), ['1E10']],
  ['not_equal_to.value', check('id: ne, value: 08'), but('08')],
  [
    'greater_than.min_value',
    onlyCode('id: gt, min_value: 250.10'),
    but('250.10').filter((c) => c !== '250.1'),
  ],
  ['greater_than_or_equal_to.min_value', onlyCode('id: ge, min_value: 250.10'), but('250.1')],
  ['less_than.max_value', onlyCode('id: lt, max_value: 250.10'), but('250.10')],
  ['less_than_or_equal_to.max_value', onlyCode('id: le, max_value: 250.10'), all],
  [
    'in_range.min_value in_range.max_value',
    check('id: in_range, min_value: 250.10, max_value: 250.93'),
    ['250.10'],
  ],
  [
    'allowed_pairs.pairs',
    check('id: allowed_pairs, other_column: code, pairs: {250.10: [250.10], 08: 08}'),
    ['08', '250.10'],
  ],
  [
    'unique_values_eq.values',
    `validations: [{id: unique_values_eq, column: code, values: ${LIST}, when: "d => d.n < 5"}]`,
    all,
  ],
  [
    'two_sample_ttest.sample1 two_sample_ttest.sample2',
    `transformations: [{id: derive, values: {g: "d => d.n % 2 ? '08' : '1E10'"}}]
  validations: [{id: two_sample_ttest, column: n, groupby: g, sample1: 08, sample2: 1E10}]`,
    all,
  ],
  ['fillna.value', step('id: fillna, value: {code: 1.0}'), [...all, '1.0']],
  ['impute.values', step('id: impute, values: {code: 250.10}'), [...all, '250.10']],
  ['replace.to_replace', step(`id: replace, to_replace: {code: ${LIST}}, value: null`), TWINS],
  ['replace.to_replace', step('id: replace, to_replace: {code: {250.10: null}}'), but('250.10')],
  ['replace.value', step('id: replace, to_replace: {code: 250.1}, value: 1E30'), all.with(7, '1E30')],
  ['replace.regex', step('id: replace, regex: {1E10: 09}'), all.with(0, '09')],
  ['text', check('id: str_startswith, string: [250.10, 08]'), ['08', '250.10']],
  ['text', check('id: str_matches, pattern: 1E10'), ['1E10']],
  [
    'kwds',
    fitted(
      '{class_name: SimpleImputer, columns: [code], kwds: {strategy: constant, missing_values: 08, fill_value: 1E30}}',
    ),
    all.with(1, '1E30'),
  ],
  [
    'schema',
    `validations: [{id: validate_schema, on_failure: drop, schema: {columns: {code: {dtype: str, default: 08, isin: ${LIST}}}}}]`,
    [...CODES, '08'],
  ],
  ['schema', 'validations: [{id: validate_schema, on_failure: drop, schema: {extends: base.yaml}}]', TWINS],
  [
    'schema',
    `validations: [{id: validate_json_schema, on_failure: drop, schema: {properties: {code: {enum: ${LIST}}}}}]`,
    CODES,
  ],
  ['placeholder', check('id: notin, forbidden_values: $(codes)'), TWINS],
  ['placeholder', check('id: ne, value: "${codes[2]}"'), but('250.10')],
  [
    'placeholder',
    step(`id: filter, criteria: "d => d.code == '$(codes[2])' || d.n == $(codes[1])"`),
    ['250.10', '5135'],
  ],
  ['placeholder', step('id: replace, to_replace: {code: {"$(codes[1])": 1E30}}'), all.with(1, '1E30')],
  ['anchor', check('id: isin, allowed_values: *codes'), CODES],
  ['foreach', `foreach: [250.10]\n  ${check('id: eq, value: $(item)')}`, ['250.10']],
  ['foreach', `foreach: {08: x}\n  ${check('id: eq, value: $(key)')}`, ['08']],
  [
    'expression',
    step(`id: filter, criteria: "d => op.recode(d.code, {250.10: true, 1E10: true}, false)"`),
    ['1E10', '250.10'],
  ],
];
/** These take only numbers, or make a new column of them. */
const NEVER_TEXT = [
  'approx_eq.value',
  'clip.lower',
  'clip.upper',
  'derive.values',
  'rollup.values',
  ...['join', 'join_left', 'join_right', 'join_full', 'cross'].map((id) => `${id}.values`),
];

function project(steps, load = 'dtype: {code: str}', files = {}) {
  const params = `codes: &codes ${LIST}
s:
  load: {path: a.csv, ${load}}
  ${steps}
  write: {path: out.csv}
`;
  const base = `columns: {code: {nullable: true, notin: ${LIST}}}`;
  const terms = `code,parent\n${all.join(',\n')},\n`;
  return projectWith(params, { 'a.csv': DATA, 'base.yaml': base, 'terms.csv': terms, ...files });
}

async function firstColumn(made, engine) {
  await made.run('s', { engine });
  const rows = made.text('out.csv').trim().split('\n').slice(1);
  return rows.map((row) => row.split(',')[0]).filter((code) => !['', '""'].includes(code));
}

test('every option that takes a value of the data has a case', () => {
  const covered = [...CASES.flatMap(([names]) => names.split(' ')), ...NEVER_TEXT];
  const names = new Set(everyPlace.filter(takesCells).map(({ name }) => name));
  expect([...names].filter((name) => !covered.includes(name))).toEqual([]);
});

test('every other option that takes text gets a code as written', () => {
  const code = new WrittenValue(250.1, '250.10');
  const takingText = everyPlace.filter((place) => !takesCells(place) && place.types.includes('string'));
  const missed = takingText.filter(
    ({ schema, put }) => JSON.stringify(asDeclared(schema, put(code))) !== JSON.stringify(put('250.10')),
  );
  expect(takingText.length).toBeGreaterThan(100);
  // Their text is an expression or a percentage.
  const names = missed.map(({ name }) => name.replace(/\w+\.max_failures/, 'max_failures'));
  expect([...new Set(names)]).toEqual(['sample.size', 'max_failures']);
});

describe.each(['arquero', 'duckdb'])('on %s', (engine) => {
  test.each(CASES)('%s: %s', async (_, steps, expected) => {
    expect(await firstColumn(project(steps), engine)).toEqual(expected);
  });

  test('na_values', async () => {
    expect(await firstColumn(project('', `dtype: str, na_values: {code: ${LIST}}`), engine)).toEqual(TWINS);
    expect(await firstColumn(project('', 'dtype: str, na_values: [250.1]'), engine)).toEqual(but('250.1'));
  });

  test.each([
    ['words', ['V01', 'V02', 'V03', 'V04', 'V05'], ['-9.0']],
    ['numbers', ['V01', '1', '2'], []],
  ])('na_values in a column of %s that is inferred to be text', async (_, others, sentinel) => {
    const files = { 'a.csv': `code\n250.1\n250.10\n-9.0\n${others.join('\n')}\n` };
    const left = (code) => firstColumn(project('', `na_values: [${code}, -9]`, files), engine);
    expect(await left('250.1')).toEqual(['250.10', ...sentinel, ...others]);
    expect(await left('250.10')).toEqual(['250.1', ...sentinel, ...others]);
  });

  test('a code among numbers and unparsed values is not the number', async () => {
    const files = { 'a.csv': 'code\n250.1\n250.10\n1.0\nV01\n' };
    const left = (options) => firstColumn(project(check(options), '', files), engine);
    expect(await left('id: isin, allowed_values: [250.1, 1]')).toEqual(['250.1', '1.0']);
    expect(await left('id: notin, forbidden_values: [250.1, 1]')).toEqual(['250.10', 'V01']);
  });

  test('a column of numbers still meets numbers', async () => {
    const steps = `${step('id: replace, to_replace: {code: {2.50: 1e3}}')}\n  ${check('id: isin, allowed_values: [1E3, 250.10]')}`;
    const made = project(steps, 'na_values: [-9.0]', { 'a.csv': 'code\n2.5\n250.1\n-9\n7\n' });
    expect(await firstColumn(made, engine)).toEqual(['1000', '250.1']);
  });

  test('names of columns', async () => {
    const steps = `transformations:
    - {id: rename, columns: {08: 1E10}}
    - {id: select, columns: [1E10, {startswith: 250.10}]}
    - {id: sort_values, by: 1E10}`;
    const made = project(steps, 'dtype: {08: str}', { 'a.csv': '8,08,250.1,250.10\n1,2.0,3,4\n' });
    await made.run('s', { engine });
    expect(made.text('out.csv')).toBe('1E10,250.10\n2.0,4\n');
  });

  test('5135. is a code', async () => {
    const files = { 'a.csv': 'code\n24611\n5135.\n' };
    expect(await firstColumn(project('', '', files), engine)).toEqual(['24611', '5135.']);
    expect(await firstColumn(project('', 'dtype: float', files), engine)).toEqual(['24611', '5135']);
  });

  const [A, B] = ['900000000000000101', '900000000000000102'];
  const json = (schema) =>
    `validations: [{id: validate_json_schema, on_failure: drop, schema: '{"properties": {"code": ${schema}}}'}]`;
  test.each([
    [json(`{"enum": [${A}, 7]}`), [A]],
    [json(`{"const": ${B}}`), [B]],
    [json(`{"type": "integer", "maximum": ${A}}`), [A]],
    [json(`{"exclusiveMinimum": ${A}}`), [B]],
    [json('{"multipleOf": 2}'), [B]],
    [json(`{"not": {"enum": [${A}]}}`), [B]],
    [step(`id: filter, criteria: "d => op.recode(d.code, {${A}: true}, false)"`), [A]],
    [step(`id: filter, criteria: "d => op.has({${B}: 1}, d.code)"`), [B]],
    [step('id: derive, values: {code: "d => op.parse_json(d.j).ids[0]"}'), [B, A]],
  ])('18 digits: %s', async (steps, expected) => {
    const files = { 'a.csv': `code,j\n${A},"{""ids"":[${B}]}"\n${B},"{""a"":""${B}"",""ids"":[${A}]}"\n` };
    expect(await firstColumn(project(steps, '', files), engine)).toEqual(expected);
  });
});

test.each([
  [
    ['250.1', '250.10'],
    [null, '250.10'],
  ],
  [
    [250.1, '250.10', 'V01'],
    [null, '250.10', 'V01'],
  ],
])('na_values matches the text cells of %j as written', async (cells, expected) => {
  const json = JSON.stringify(cells.map((code) => ({ code })));
  expect((await readContent('a.json', json, { na_values: [250.1] })).columns.code).toEqual(expected);
});

test('a saved fit keeps the spelling of a code', async () => {
  const imputer =
    '{class_name: SimpleImputer, columns: [code], kwds: {strategy: constant, missing_values: 08, fill_value: X}}';
  const fit = project(step(`id: column_transformer_fit, dump_to_file: fit.json, transformers: [${imputer}]`));
  await fit.run();
  const files = { 'fit.json': fit.text('fit.json') };
  const made = project(step('id: column_transformer_transform, load_from_file: fit.json'), undefined, files);
  expect(await firstColumn(made, 'arquero')).toEqual(all.with(1, 'X'));
});

test("a user's function gets plain values", async () => {
  const made = project(
    step('id: custom, import_from: my.echo, list: [1E3, 08], map: {1.0: True}, name: "m$(codes[2])"'),
    undefined,
    { 'my.js': 'export const echo = (_, options) => [{ given: JSON.stringify(options) }];' },
  );
  await made.run();
  expect(made.text('out.csv').replaceAll('"', '')).toBe('given\n{list:[1000,8],map:{1:true},name:m250.1}\n');
});

test('a path is spelt as DVC spells it, with a warning', async () => {
  const made = projectWith('code: 250.10\ns:\n  load: {path: wards.csv}\n  write: {path: $(code).csv}\n');
  expect(await made.outputs()).toEqual(['250.1.csv']);
  expect((await made.check()).warnings).toMatchObject([
    { message: '250.10 becomes 250.1 in the name of a file or a table, as it does in dvc.yaml' },
  ]);
});
