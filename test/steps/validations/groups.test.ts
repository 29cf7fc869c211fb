import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import schema from '../../../schemas/report.schema.json' with { type: 'json' };
import { failureTable } from '../../../src/run/report/failure-table.js';
import { projectWith } from '../../support/project.js';
import { stepContexts } from '../../support/steps.js';
import { onEachEngine } from '../../support/tables.js';
import { failingRows, prepareValidation, validate } from '../../support/validations.js';

onEachEngine('checks of groups', (frameOf) => {
  const frame = () => frameOf({ site: ['B', 'A', 'B', null, 'A', 'B'], x: [1, 1, 2, 7, null, 2] });
  const old = () => frameOf({ site: ['A', 'A', 'B', 'C', null], x: [1, 1, 9, 4, 7] }, 'old');
  const resultOf = async (step) => (await validate(frame(), step, stepContexts({ old: old() }))).results[0];

  test.each([
    [{ id: 'row_count', min_value: 1 }, []],
    [{ id: 'row_count', min_value: 3 }, ['A', null]],
    [{ id: 'row_count', exact_value: 1, when: 'd => d.x < 7' }, ['B']],
    [{ id: 'row_count', other: 'old' }, ['B', 'C']],
    [{ id: 'split_ratio', other: 'old', size: 0.75 }, ['A', 'C', null]],
    [{ id: 'null_fraction', column: 'x', max_value: 0.4 }, ['A']],
    [{ id: 'cardinality', column: 'x', max_value: 1 }, ['B']],
    [{ id: 'unique_values_eq', column: 'x', values: [1, 2] }, ['A', null]],
    [{ id: 'isnull', column: 'x', reduction: 'any' }, ['B', null]],
    [{ id: 'duplicated', column: 'x', reduction: 'any', keep: false }, ['A', null]],
    [{ id: 'drift', column: 'x', other: 'old', method: 'psi' }, ['B']],
  ])('%j', async (step, failing) => {
    const { status, groups } = await resultOf({ ...step, groupby: 'site' });
    expect(new Set(groups.map(({ key }) => key.site))).toEqual(new Set(failing));
    expect(status).toBe(failing.length > 0 ? 'failed' : 'passed');
  });

  test('row_count with other', async () => {
    const step = { id: 'row_count', other: 'old' };
    expect(await resultOf(step)).toMatchObject({ status: 'failed', figures: { count: 6, other_count: 5 } });
    expect(await resultOf({ ...step, when: 'd => d.x > 0' })).toMatchObject({ status: 'passed' });
  });

  test.each([
    [[1, 1, 2, 2], [5, 6, 1, 1], {}, []],
    [[1, 1, 2, 2], [5, 6, 1, 1], { strict: true }, [4]],
    [[1, 1, 2, 1], [6, 5, 1, 9], {}, [2, 4]],
    [[2, 1, 2], [1, 5, 0], {}, [2]],
    [[1, 1, 1, 2, 2], [5, null, 3, null, 1], {}, [3]],
    [[1, 1, 2, 2], [6, 5, 8, 9], { descending: [false, true] }, [4]],
    [[2, 2, 1], [6, 5, 8], { descending: true }, []],
  ])('is_sorted by a key: %j %j %j', async (a, b, options, rows) => {
    expect(await failingRows(frameOf({ a, b }), { id: 'is_sorted', key: ['a', 'b'], ...options })).toEqual(
      rows,
    );
  });
});

test.each([
  [{ id: 'is_sorted', key: ['a'], column: 'b' }, '"key" and "column" are both given'],
  [{ id: 'is_sorted', key: ['a', 'b'], descending: [true] }, 'of the same length'],
  [{ id: 'row_count', other: 'old', min_value: 1 }, '"other" is given with a bound'],
])('%j is a mistake', (step, words) => expect(prepareValidation(step)).rejects.toThrow(words));

const report = { json: 'r.json', html: 'r.html', junit: 'j.xml', failures: 'f.csv' };

test('reports name the failing groups of a check in a schema, and the file of failures has them all', async () => {
  const sites = Array.from({ length: 12 }, (_, at) => `s${at + 10}`);
  const checks = { row_count: { groupby: 'site', min_value: 2, on_failure: 'warn' } };
  const project = projectWith(
    { s: { load: { path: 'd.csv', schema: { checks } }, report } },
    { 'd.csv': `site\n${sites.join('\n')}\n` },
  );
  await project.run();
  const json = JSON.parse(project.text('r.json'));
  expect(new Ajv({ allowUnionTypes: true }).validate(schema, json)).toBe(true);
  expect(json.checks[0].groups).toHaveLength(10);
  expect(failureTable(json.checks).slice(2, 4)).toEqual([
    '    12 of 12 groups failed',
    '    site=s10  has 1 row, and must have at least 2',
  ]);
  for (const path of ['r.html', 'j.xml']) expect(project.text(path)).toContain('site=s10');
  expect(project.text('f.csv').match(/site=s/g)).toHaveLength(12);
});

test('check finds a wrong column of a group or a key', async () => {
  const validations = [
    { id: 'row_count', groupby: 'wrad', min_value: 1 },
    { id: 'row_count', groupby: 'age', other: 'wards' },
    { id: 'is_sorted', key: ['ward', 'idd'], include: 'visits' },
  ];
  const found = await projectWith({
    s: { load: { path: ['visits.csv', 'wards.csv'] }, validations },
  }).check();
  for (const name of ['wrad', 'age', 'idd']) expect(JSON.stringify(found)).toContain(`\\"${name}\\"`);
});
