// A zone from the file or the options, through steps and checks, to the file that is written.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { zoneOf } from '../../src/frame/expression/types.js';
import { silentLog } from '../../src/log.js';
import { dataFiles } from '../support/data-files.js';
import { duckDb } from '../support/duckdb.js';
import { projectWith } from '../support/project.js';
import { columnsIn, tableFrom } from '../support/tables.js';

const LONDON = 'Europe/London';
const DTYPE = `datetime64[ns, ${LONDON}]`;
const BIRTHS = 'id,at\n1,1980-07-01T00:00:00+01:00\n2,\n';
const CHANGES = 'id,at\n1,2024-03-31 01:30\n2,2024-07-01 09:00\n3,2024-10-27 01:30\n';

function stageOn(content, { load = {}, write = {}, ...steps }, files = {}) {
  const stage = { load: { path: 'a.csv', ...load }, ...steps, write: { path: 'out.csv', ...write } };
  return projectWith({ s: stage }, { 'a.csv': content, ...files });
}

describe.each(['arquero', 'duckdb'])('on %s', (engine) => {
  async function run(...stage) {
    const project = stageOn(...stage);
    await project.run('s', { engine });
    return { text: project.text('out.csv'), warnings: project.warnings.map(({ hint }) => hint) };
  }
  const failure = async (...stage) => (await stageOn(...stage).failure('s', { engine })).message;
  const local = { load: { timezone: LONDON }, write: { columns: ['at'], date_format: '%F %H%z' } };

  test('date_format goes by the zone, and warns where none is named', async () => {
    const write = { date_format: '%d/%m/%Y' };
    expect(await run(BIRTHS, { write })).toEqual({
      text: 'id,at\n1,30/06/1980\n2,\n',
      warnings: [expect.stringContaining('"timezone"')],
    });
    expect(await run(BIRTHS, { load: { timezone: LONDON }, write })).toEqual({
      text: 'id,at\n1,01/07/1980\n2,\n',
      warnings: [],
    });
    expect((await run(BIRTHS, { load: { timezone: LONDON } })).text).toContain('1980-06-30T23:00:00Z');
    expect((await run(BIRTHS, { load: { timezone: LONDON, dtype: { at: 'date' } } })).text).toContain(
      '1980-07-01',
    );
  });

  test.each([
    ['OrdinalEncoder', { categories: [['2024-07-01 10:00', '2024-07-01 09:00']] }],
    ['OneHotEncoder', { drop: ['2024-07-01 10:00'] }],
  ])('the categories that are given to %s are local times', async (class_name, kwds) => {
    const { text } = await run('at\n2024-07-01 09:00\n2024-07-01 10:00\n', {
      load: { dtype: DTYPE },
      transformations: [
        { id: 'column_transformer_fit_transform', transformers: [{ class_name, columns: ['at'], kwds }] },
      ],
    });
    expect(text.trim().split('\n').slice(1).map(Number)).toEqual([1, 0]);
  });

  const astype = { transformations: [{ id: 'astype', dtype: { at: DTYPE } }] };
  const schema = (more) => ({
    validations: [{ id: 'validate_pandera_schema', schema: { columns: { at: { dtype: DTYPE, ...more } } } }],
  });

  test.each([{ load: { dtype: { at: DTYPE } } }, astype, schema({ coerce: true })])(
    '%j reads local times',
    async (stage) => {
      for (const other of ['2024-07-01 09:00', '2024-07-01T10:00+02:00']) {
        expect((await run(`id,at\n1,2024-01-01 09:00\n2,${other}\n`, stage)).text).toBe(
          'id,at\n1,2024-01-01T09:00:00Z\n2,2024-07-01T08:00:00Z\n',
        );
      }
      expect(await failure(CHANGES, stage)).toMatch(/2024-03-31.01:30[\s\S]*2024-10-27.01:30/);
    },
  );

  test('a schema can drop the times that the clocks skip or repeat', async () => {
    const { text } = await run(CHANGES, schema({ coerce: true, on_failure: 'drop' }));
    expect(text).toBe('id,at\n2,2024-07-01T08:00:00Z\n');
  });

  test('a schema refuses another zone', async () => {
    const stage = { load: { timezone: 'Asia/Tokyo' }, ...schema({ nullable: true }) };
    expect(await failure(BIRTHS, stage)).toContain('is datetime (Asia/Tokyo), not');
  });

  test.each([
    [{ id: 'fillna', value: { at: '2024-07-01 09:00' } }, '1980-07-01 00+0100\n2024-07-01 09+0100'],
    [{ id: 'clip', lower: { at: '1990-07-01' } }, '1990-07-01 00+0100'],
    [{ id: 'replace', to_replace: { at: { '1980-07-01': '1990-07-01' } } }, '1990-07-01 00+0100'],
    [{ id: 'fold', values: ['at'], as: ['event', 'at'] }, '1980-07-01 00+0100'],
    [{ id: 'rollup', values: { at: 'd => op.max(d.at)' } }, '1980-07-01 00+0100'],
    [{ id: 'add_date_offset_to_column', column: 'at', months: 6 }, '1981-01-01 00+0000'],
    [{ id: 'add_date_offset_to_column', column: 'at', hours: 184 * 24 }, '1980-12-31 23+0000'],
  ])('%j keeps the zone', async (step, times) => {
    expect((await run(BIRTHS, { ...local, transformations: [step] })).text).toContain(`at\n${times}\n`);
  });

  test('an offset that ends where the clocks change names its row', async () => {
    const transformations = [{ id: 'add_date_offset_to_column', column: 'at', days: 1 }];
    expect(await failure('id,at\n1,2024-03-30T01:30Z\n', { ...local, transformations })).toContain('a.csv:2');
  });

  test('checks read their bounds in the zone', async () => {
    const checks = (day) => ({
      ...local,
      validations: [
        { id: 'ge', column: 'at', min_value: '1980-07-01' },
        { id: 'isin', column: 'at', allowed_values: ['1980-07-01'] },
        { id: 'not_in_future', column: 'at', as_of: day },
      ],
    });
    await run(BIRTHS, checks('1980-07-01'));
    await run(BIRTHS, checks('1980-06-30T23:00Z'));
    expect(await failure(BIRTHS, checks('1980-06-30'))).toContain('is after 1980-06-30');
  });

  test.each([
    ['(table) => table', '1980-07-01 00+0100'],
    ['(table) => table.objects().map((row) => ({ at: row.at && new Date(+row.at) }))', '1980-07-01 00+0100'],
    ['(table) => table.derive({ at: (d) => op.date(d.at) }).slice(0, 1)', '1'],
    ['(table) => [{ at: table.get("at", 0).getMonth() }]', '6'],
    ['(table) => { const at = table.get("at", 0); at.setMonth(11); return [{ at }]; }', '1980-12-01 00+0000'],
  ])('the function %s', async (code, first) => {
    const transformations = [{ id: 'custom', import_from: 'steps.step' }];
    const { text } = await run(
      BIRTHS,
      { ...local, transformations },
      { 'steps.js': `export const step = ${code};` },
    );
    expect(text.split('\n')[1]).toBe(first);
  });
});

test.each([
  { load: { timezone: 'Europe/Londn' } },
  { load: { dtype: { at: 'datetime64[ns, BST]' } } },
  { transformations: [{ id: 'astype', dtype: { at: 'datetime64[ns, Mars]' } }] },
])('check finds the unknown zone in %j', async (stage) => {
  const { errors } = await stageOn(BIRTHS, stage).check();
  expect(errors.map(({ message }) => message)).toEqual([expect.stringContaining('unknown time zone')]);
});

test.each(['csv', 'json', 'xlsx', 'parquet', 'arrow'])(
  'local times and timezone in %s',
  async (extension) => {
    const [files, name] = [dataFiles(), `a.${extension}`];
    await files.write(
      name,
      tableFrom({ 'local:datetime': ['2024-07-01T09:00'], 'at:instant': ['2024-07-01T09:00Z'] }),
    );
    const { table, columns } = await files.read(name, { dtype: { local: DTYPE }, timezone: '-03:00' });
    expect(columns).toEqual({ local: ['2024-07-01T08:00:00Z'], at: ['2024-07-01T09:00:00Z'] });
    expect(table.columns.map(zoneOf)).toEqual([LONDON, '-03:00']);
    await files.write(name, tableFrom({ 'local:datetime': ['2024-10-27T01:30'] }));
    await expect(files.read(name, { dtype: DTYPE })).rejects.toThrow('the clocks change');
  },
);

test.each(['parquet', 'arrow'])('%s keeps the zone, also inside a list', async (extension) => {
  const name = `b.${extension}`;
  const project = stageOn(BIRTHS, {
    load: { timezone: LONDON },
    transformations: [{ id: 'derive', values: { all: 'd => [d.at]' } }],
    write: { path: name },
  });
  await project.run();
  const { table } = await dataFiles({ [name]: readFileSync(join(project.folder, name)) }).read(name);
  const [, at, all] = table.columns;
  expect([zoneOf(at), all.storedAs]).toEqual([LONDON, `list<timestamp[us,${LONDON}]>`]);
  expect(all.vector.get(0)[0].getDate()).toBe(1);
});

test('na_values finds a stored time, by its zone', async () => {
  const stage = { load: { timezone: LONDON }, write: { path: 'b.parquet' } };
  const project = stageOn(`${BIRTHS}3,1980-07-01T00:00:00Z\n`, stage);
  await project.run();
  const files = dataFiles({ 'b.parquet': readFileSync(join(project.folder, 'b.parquet')) });
  const { columns } = await files.read('b.parquet', { na_values: ['1980-07-01'] });
  expect(columns.at).toEqual([null, null, '1980-07-01T00:00:00Z']);
});

test('times with no named zone have none when Arrow is read back', async () => {
  const files = dataFiles();
  await files.write('a.arrow', tableFrom({ 'at:instant': ['2024-07-01T09:00Z'] }));
  expect((await files.read('a.arrow')).table.columns.map(zoneOf)).toEqual([undefined]);
});

test('DuckDB reads local times itself, and names the line of one that the clocks skip', async () => {
  const { folder } = dataFiles({
    'good.csv': 'id,at\n1,2024-07-01 09:00\n',
    'bad.csv': CHANGES,
    'days.csv': BIRTHS,
  });
  async function load(name, options) {
    const file = { path: join(folder, name), name, format: 'csv', options };
    const { relation } = await duckDb.load(file, { log: silentLog });
    return [zoneOf(relation.fields[1]), (await columnsIn(await duckDb.collect(relation))).at];
  }
  expect(await load('good.csv', { dtype: { at: DTYPE } })).toEqual([LONDON, ['2024-07-01T08:00:00Z']]);
  expect(await load('days.csv', { timezone: LONDON })).toEqual([LONDON, ['1980-06-30T23:00:00Z', null]]);
  expect(await load('days.csv', { timezone: LONDON, dtype: { at: 'date' } })).toEqual([
    undefined,
    ['1980-07-01', null],
  ]);
  await expect(load('bad.csv', { dtype: { at: DTYPE } })).rejects.toThrow(/clocks change.*line 2.*line 4/);
});
