import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { transformations } from '../../src/steps/transformations/registry.js';
import { validations } from '../../src/steps/validations/registry.js';
import { lines } from '../support/problems.js';
import { projectWith } from '../support/project.js';

const FILES = { 'a.csv': 'id,ward,cost,day,ok,none\n1,A,2.5,2024-01-31,true,\n2,B,-1.5,2024-02-01,false,\n' };

const stage = (steps, files = FILES, load = {}) =>
  projectWith(
    { s: { load: { path: 'a.csv', ...load }, write: { path: 'out/${key}.csv' }, ...steps } },
    files,
  );

async function header(steps, files = FILES) {
  const project = stage({ transformations: steps }, files);
  await project.run();
  return project.text('out/a.csv').split('\n')[0];
}

describe('every step and check that takes "columns"', () => {
  const steps = Object.entries({ transformations, validations }).flatMap(([section, all]) =>
    all
      .filter(({ id, options }) => options.columns && id !== 'rename')
      .map((step) => [step.id, section, step]),
  );

  test.each(steps)('%s gives the same for a selector as for names', async (id, section, { example }) => {
    process.env.PSEUDONYM_KEY = 'a key';
    const { column, columns, subset: _, ...rest } = example;
    const names = [column ?? columns ?? (id === 'matches_reference' ? 'ward' : 'id')]
      .flat()
      .filter((name) => typeof name === 'string');
    const outcome = async (given) => {
      const step = {
        id,
        include: 'visits',
        ...rest,
        columns: given,
        ...(section === 'validations' && { on_failure: 'warn' }),
      };
      const project = projectWith(
        {
          s: {
            load: { path: ['visits.csv', 'wards.csv'] },
            [section]: [step],
            write: { path: 'out/${key}.csv' },
            report: { json: 'r.json' },
          },
        },
        example.path ? { [example.path]: readFileSync(`docs/sample/${example.path}`, 'utf8') } : {},
      );
      expect(lines((await project.check()).errors)).toEqual([]);
      await project.run();
      return [project.text('out/visits.csv'), project.text('r.json')];
    };
    // The second selector needs the types, and finds nothing new.
    const selectors = names.map((name) => ({ not: [{ not: [name] }, { type: 'struct' }] }));
    expect(await outcome(selectors)).toEqual(await outcome(names));
  });
});

test.each([
  ['number', 'id,cost,none'],
  ['integer', 'id'],
  ['string', 'ward'],
  ['datetime', 'day'],
  [['boolean', 'date'], 'day,ok'],
])('{type: %j} selects %s', async (type, expected) => {
  expect(await header([{ id: 'select', columns: { type } }])).toBe(expected);
});

test.each(['arquero', 'duckdb'])(
  'in a Parquet file on %s, types are those of all its columns',
  async (engine) => {
    const load = { path: 'a.parquet' };
    const selecting = (type) => ({
      engine,
      load,
      transformations: [{ id: 'select', columns: { type } }],
      write: { path: `${type}.csv` },
    });
    const bands = [
      { id: 'drop', columns: 'none' },
      { id: 'qcut', column: 'id', q: 2, as: 'band' },
    ];
    const stages = Object.fromEntries(
      ['number', 'category', 'string'].map((type) => [type, selecting(type)]),
    );
    const project = projectWith(
      { s: { load: { path: 'a.csv' }, transformations: bands, write: load }, ...stages },
      FILES,
    );
    for (const name of ['s', ...Object.keys(stages)]) await project.run(name);
    expect(Object.keys(stages).map((type) => project.text(`${type}.csv`).split('\n')[0])).toEqual([
      'id,cost',
      'band',
      'ward',
    ]);
  },
);

test('a column called "type" is still renamed, with a warning', async () => {
  const files = { 'a.csv': 'type,n\nx,1\n' };
  const project = stage({ transformations: [{ id: 'select', columns: [{ type: 'number' }] }] }, files);
  await project.run();
  expect(project.text('out/a.csv')).toBe('number\nx\n');
  expect(project.warnings).toMatchObject([{ hint: expect.stringContaining('{type: [number]}') }]);
  expect(await header([{ id: 'select', columns: [{ type: 'kind' }] }], files)).toBe('kind');
  expect(await header([{ id: 'select', columns: [{ type: ['number'] }] }], files)).toBe('n');
  expect(await header([{ id: 'drop', columns: { type: 'number' } }], files)).toBe('type');
});

test.each([
  [{ transformations: [{ id: 'drop', columns: { startswith: 'x' } }] }, 'selects no column'],
  [{ transformations: [{ id: 'dropna', subset: { type: 'numbr' } }] }, 'by the type "numbr"'],
  [{ validations: [{ id: 'not_null', columns: ['id', { type: 'list' }] }] }, 'selects no column'],
  [{ validations: [{ id: 'not_null', columns: { starts: 'i' } }] }, 'cannot tell which columns'],
])('%j is refused', async (steps, message) => {
  expect((await stage(steps).failure()).message).toContain(message);
});

test('check follows the columns where the types are declared', async () => {
  const steps = [
    { id: 'drop', columns: { type: 'string' } },
    { id: 'select', columns: 'ward' },
  ];
  const project = stage(
    { transformations: steps },
    { 'a.csv': 'id,ward\n1,A\n' },
    { dtype: { id: 'int', ward: 'str' } },
  );
  expect(lines((await project.check()).errors).join()).toContain('column "ward" is not in table "a"');
});

test.each([
  { transformations: [{ id: 'select', columns: { type: 'number' } }] },
  { validations: [{ id: 'ge', columns: { type: 'number' }, min_value: 0 }] },
])('numbers that stayed text are not left out silently: %j', async (steps) => {
  const rows = Array.from({ length: 50 }, (_, row) => `${row},${row === 9 ? 'x' : row}\n`);
  const project = stage(steps, { 'a.csv': `id,age\n${rows.join('')}` });
  await project.run();
  expect(project.warnings.map(({ message }) => message).join()).toContain('does not select it');
});

test('a selector masks what it may select, and unmasks nothing', async () => {
  const sensitivity = async (options) => {
    const step = await validations.find(({ id }) => id === 'not_null').prepare(options, {});
    return ['id', 'ward', 'cost'].map((name) => step.sensitivityOf(name));
  };
  expect(await sensitivity({ columns: { startswith: 'w' }, sensitive: true })).toEqual([
    undefined,
    true,
    undefined,
  ]);
  expect(await sensitivity({ columns: { type: 'string' }, sensitive: true })).toEqual([true, true, true]);
  expect(await sensitivity({ columns: ['id', { type: 'string' }], sensitive: false })).toEqual([
    false,
    undefined,
    undefined,
  ]);
});

test('a fit keeps the columns that its selectors found', async () => {
  const transformers = [{ class_name: 'MaxAbsScaler', columns: { type: 'integer' } }];
  const fit = { id: 'column_transformer_fit', transformers, dump_to_file: 'fit.json' };
  const more = { id: 'derive', values: { extra: 1 } };
  const project = stage({
    transformations: [fit, more, { id: 'column_transformer_transform', transformers }],
  });
  await project.run();
  expect(project.text('out/a.csv')).toBe('maxabsscaler__id\n0.5\n1\n');
  const later = [more, { id: 'column_transformer_transform', transformers, load_from_file: 'fit.json' }];
  expect(await header(later, { ...FILES, 'fit.json': project.text('fit.json') })).toBe('maxabsscaler__id');
});
