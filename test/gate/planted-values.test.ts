// Plants marked values in random stages that fail in many ways, and looks for them in all that is shown.
import { inspect } from 'node:util';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { generateNhsNumbers } from '../../src/index.js';
import { stagerun } from '../support/cli.js';
import { projectWith } from '../support/project.js';

const ROWS = 70;
const REPORTS = {
  json: 'r.json',
  html: 'r.html',
  markdown: 'r.md',
  junit: 'r.xml',
  metrics: 'm.json',
  failures: 'f.csv',
};

const MODULE = `
const cells = (table) => table.objects().slice(-12).map((row) => JSON.stringify(row)).join();
export const quote = (table) => { throw new Error(cells(table)); };
export const touch = (table) => { throw new TypeError(table.objects().map((row) => 'scans/p' + row.ref + row.who.toUpperCase() + '_1.pdf').join()); };
export const caused = (table) => { throw new Error('no', { cause: table.objects() }); };
export const reasons = (table) => table.array('who').map((_, row, all) => 'like ' + all.at(row - 1) + table.get('ref', row));
export const loader = async (path) => { throw new Error((await import('node:fs')).readFileSync(path, 'utf8')); };
export const unawaited = (table) => { Promise.reject(new Error(cells(table))); return new Promise((done) => setTimeout(done, 5000, table)); };
export const copy = (table) => table.objects();
`;

const custom = (name) => ({ id: 'custom', import_from: `m.${name}` });
const derive = (values) => ({ id: 'derive', values });
const fit = (class_name, column, kwds) => ({
  id: 'column_transformer_fit_transform',
  transformers: [{ class_name, columns: [column], kwds }],
  remainder: 'passthrough',
  verbose_feature_names_out: false,
});
const tooShort = (column) => ({ id: 'str_length', column, min_value: 99 });

/** Each is a way for a stage to fail that has a planted value at hand. */
const FAULTS = {
  'a shifted row': { validations: [{ id: 'ge', column: 'age', min_value: 0 }] },
  'a late NHS number': { validations: [{ id: 'str_startswith', column: 'ref', string: 'x' }] },
  'a list': {
    transformations: [derive({ parts: 'd => op.split(d.ref + ";" + d.age, ";")' })],
    validations: [{ id: 'assert', expr: 'd => op.length(d.parts) > 2 || op.length(d.ref) < 9' }],
  },
  'a sensitive column': { validations: [tooShort('who'), { id: 'unique', columns: ['who', 'ward'] }] },
  'the key of a group': {
    validations: [
      { id: 'row_count', groupby: ['who', 'ward'], min_value: 99 },
      { id: 'row_count', groupby: 'ref', min_value: 99 },
    ],
  },
  'a summary': {
    validations: [
      { id: 'metric', expr: 'd => op.max(d.pay)', groupby: 'ref', max_value: 0 },
      { id: 'assert', expr: 'd => op.max(d.who) == "" && op.min(d.ref) == ""' },
      { id: 'assert', expr: 'd => op.max(d.who) == ""', groupby: 'ward' },
    ],
  },
  'a derived column': {
    transformations: [derive({ loud: 'd => op.upper(d.who)' })],
    validations: [tooShort('loud')],
  },
  'a load option': { load: { dtype: { age: 'int' } } },
  astype: { transformations: [{ id: 'astype', dtype: { age: 'int' } }] },
  'a value in no bin': {
    transformations: [{ id: 'cut', column: 'pay', bins: [0, 1] }],
    validations: [{ id: 'not_null', column: 'pay' }],
  },
  'a label made of values': {
    transformations: [{ id: 'qcut', column: 'pay', q: 3, as: 'band' }],
    validations: [tooShort('band')],
  },
  'a repeated key': { transformations: [{ id: 'join', other: 'a', on: [['who', 'ward']], validate: 'm:1' }] },
  'a value that is no count': {
    transformations: [derive({ owed: 'd => -d.pay' }), { id: 'disclosure_control', counts: 'owed' }],
  },
  'a selected column': { validations: [{ id: 'lt', columns: { type: 'integer' }, max_value: 0 }] },
  'a text that is no number': { transformations: [derive({ twice: 'd => d.age * 2' })] },
  'an unknown category': {
    transformations: [fit('sklearn.preprocessing.OrdinalEncoder', 'who', { categories: [['a']] })],
  },
  'a fitted value': {
    transformations: [
      fit('sklearn.impute.SimpleImputer', 'who', { strategy: 'most_frequent' }),
      fit('sklearn.preprocessing.MaxAbsScaler', 'pay', {}),
    ],
    validations: [{ id: 'lt', column: 'pay', max_value: 0 }],
  },
  'a pivot': {
    transformations: [
      { id: 'filter', criteria: 'd => op.length(d.ref) > 9' },
      { id: 'pivot', keys: 'ref', values: { n: 'd => op.count()' } },
    ],
    validations: [{ id: 'validate_schema', schema: { strict: true, columns: { a: {} } } }],
  },
  'a function that quotes rows': { transformations: [custom('quote')] },
  'a function whose values touch text': { transformations: [custom('touch')] },
  'a function whose error has a cause': { validations: [custom('caused')] },
  'reasons that quote other rows': { validations: [custom('reasons')] },
  'a loader': { load: { format: 'custom', import_from: 'm.loader' } },
  'a writer': { write: { format: 'custom', import_from: 'm.touch' } },
  'no header': { hasHeader: false },
  'no header, under a strict schema': {
    hasHeader: false,
    load: { schema: { strict: true, columns: { who: { sensitive: true } } } },
  },
  'no header, found before the run': {
    hasHeader: false,
    load: { schema: undefined },
    transformations: [{ id: 'clean_names' }],
    validations: [tooShort('who')],
  },
};

const HARMLESS = [
  { id: 'orderby', keys: ['ward'] },
  { id: 'filter', criteria: 'd => d.ward != "Z"' },
  { id: 'fillna', value: { ward: 'A' } },
  derive({ both: 'd => d.ward + d.who' }),
  custom('copy'),
];

const scenes = fc.record({
  seed: fc.nat(),
  separator: fc.constantFrom('', ' ', '-'),
  before: fc.shuffledSubarray(HARMLESS, { maxLength: 2 }),
  on_failure: fc.constantFrom('error', 'warn', 'drop', 'quarantine'),
  row: fc.integer({ min: ROWS - 10, max: ROWS - 1 }),
});

/** Each test gets scenes of its own. */
const seedFor = (...words: string[]) =>
  [...words.join()].reduce((sum, letter) => sum + letter.charCodeAt(0), fc.readConfigureGlobal().seed);

function plant(engine, fault, { seed, separator, before, on_failure, row: late }) {
  const { load, write, transformations = [], validations = [], hasHeader = true } = fault;
  const numbers = generateNhsNumbers({ count: 2, seed });
  const [shifted, stray] = numbers.map((number) =>
    number.replace(/(...)(...)/, `$1${separator}$2${separator}`),
  );
  const rows = Array.from({ length: ROWS }, (_, row) => [
    `Qzx${'abcdefg'[(row * row + seed) % 7]}son`,
    row === late ? shifted : 20 + row,
    row === late ? stray : `x${row}`,
    'AB'[row % 2],
    86_753_000 + row,
  ]);
  const header = hasHeader ? [['who', 'age', 'ref', 'ward', 'pay']] : [];
  const sensitive = { nullable: true, sensitive: true };
  const stage = {
    engine,
    load: { path: 'a.csv', schema: { columns: { who: sensitive, pay: sensitive } }, ...load },
    transformations: [...(hasHeader ? before : []), ...transformations],
    validations: validations.map((check) => ({ ...check, on_failure })),
    write: { path: 'out/${key}.csv', ...write },
    report: REPORTS,
  };
  const files = { 'a.csv': `${[...header, ...rows].join('\n')}\n`, 'm.js': MODULE };
  const marks = new RegExp(
    ['qzx', '867530\\d\\d', ...numbers.map((number) => [...number].join('[ _-]?'))].join('|'),
    'i',
  );
  return { project: projectWith({ s: stage }, files), marks };
}

const reportsOf = (project) => Object.values(REPORTS).filter(project.has).map(project.text);

function expectNoMark(shown: string[], marks: RegExp) {
  const lines = shown.join('\n').split('\n');
  expect(lines.filter((line) => marks.test(line))).toEqual([]);
  // A stage that failed for another reason would prove nothing.
  expect(shown.join('\n')).toContain('***');
}

describe.each(['arquero', 'duckdb'])('on %s', (engine) => {
  test.each(Object.keys(FAULTS))('the library shows no planted value after %s', async (name) => {
    for (const scene of fc.sample(scenes, { numRuns: 2, seed: seedFor(engine, name) })) {
      const { project, marks } = plant(engine, FAULTS[name], scene);
      const heard = [];
      const hear = (said) => heard.push(said);
      const log = { debug: hear, info: hear, warn: hear, progress: hear };
      const outcome = await project.run('s', { log }).catch((error) => error);
      const whole = { depth: null, maxArrayLength: null, maxStringLength: null };
      expectNoMark([inspect([heard, outcome], whole), ...reportsOf(project)], marks);
    }
  });

  const faults = { ...FAULTS, 'a promise that nobody awaits': { transformations: [custom('unawaited')] } };
  test.each([
    'a late NHS number',
    'a fitted value',
    'a function whose values touch text',
    'a promise that nobody awaits',
    'no header',
  ])('the command shows no planted value after %s', (name) => {
    const { project, marks } = plant(
      engine,
      faults[name],
      fc.sample(scenes, { numRuns: 1, seed: seedFor(engine, name) })[0],
    );
    const commands = [
      ['run', 's'],
      engine === 'duckdb' ? ['explain', 's'] : ['preview', 's', '--rows', String(ROWS)],
    ];
    const printed = commands.flatMap((args) => {
      const { stdout, stderr } = stagerun(project.folder, [...args, '--log-level=debug', '--log-file=log']);
      return [stdout, stderr];
    });
    expectNoMark([...printed, project.text('log'), ...reportsOf(project)], marks);
  });
});
