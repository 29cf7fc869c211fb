import { Ajv } from 'ajv';
import { describe, expect, test } from 'vitest';
import schema from '../../../../schemas/report.schema.json' with { type: 'json' };
import { projectWith } from '../../../support/project.js';
import { onEachEngine } from '../../../support/tables.js';
import { validate } from '../../../support/validations.js';

const mean = { id: 'metric', name: 'mean_cost', expr: 'd => op.mean(d.cost)' };

onEachEngine('summaries', (frameOf) => {
  const frame = () => frameOf({ site: ['B', 'A', 'B', 'C'], cost: [100, 7, 151, null] });
  const resultOf = async (step) => (await validate(frame(), step)).results[0];

  test.each([
    [{}, 'passed', 86],
    [{ min_value: 86, max_value: 86 }, 'passed', 86],
    [{ max_value: 85.5 }, 'failed', 86],
    [{ min_value: 8, when: 'd => d.site == "A"' }, 'failed', 7],
    [{ max_value: 0, expr: 'd => -op.count()' }, 'passed', -4],
    [{ min_value: 1, when: 'd => d.site == "C"' }, 'passed', undefined],
  ])('a metric with %j', async (options, status, value) => {
    const result = await resultOf({ ...mean, ...options });
    expect([result.status, result.figures?.value]).toEqual([status, value]);
  });

  test.each([
    ['op.sum(d.cost) < 100', ', but op.sum(d.cost) is 258'],
    ['op.sum(d.cost) / op.count() == 1', ', but op.sum(d.cost) / op.count() is 64.5'],
    ['op.min(d.site) == "B" || op.max(d.cost) < 9', ', but op.min(d.site) is A and op.max(d.cost) is 151'],
  ])('a failed assert shows what it saw: %s', async (condition, words) => {
    expect((await resultOf({ id: 'assert', expr: `d => ${condition}` })).message).toBe(
      `must satisfy ${condition}${words}`,
    );
  });

  test('of each group too, but not in the rejected rows, which are data', async () => {
    const step = {
      id: 'assert',
      expr: 'd => op.sum(d.cost) < 100',
      message: 'too dear',
      groupby: 'site',
      on_failure: 'quarantine',
    };
    const { results, tables } = await validate(frame(), step);
    expect(results[0].cases.map(({ reason }) => reason)).toEqual(
      Array(2).fill('too dear, but op.sum(d.cost) is 251'),
    );
    const { columns } = await tables.get('data_rejected').collect();
    expect(columns.at(-1).vector.get(0)).toBe('site, cost: too dear (assert)');
  });
});

const report = { json: 'r.json', html: 'r.html', metrics: 'm.json', junit: 'j.xml', failures: 'f.csv' };
const files = { 'd.csv': 'site,cost,who\nB,100,Ada\nA,7731,Bea\nB,151,Cyd\n,1,Dee\n' };

describe.each(['arquero', 'duckdb'])('in a stage on %s', (engine) => {
  async function run(...validations) {
    const project = projectWith({ s: { engine, load: { path: 'd.csv' }, validations, report } }, files);
    await project.run();
    const [json, metrics] = ['r.json', 'm.json'].map((path) => JSON.parse(project.text(path)));
    expect(new Ajv({ allowUnionTypes: true }).validate(schema, json)).toBe(true);
    return { project, metrics, checks: metrics.tables.d.checks };
  }

  test("each group's value is recorded", async () => {
    const { project, checks } = await run({ ...mean, groupby: ['site'], max_value: 200, on_failure: 'warn' });
    expect(checks.mean_cost).toEqual({
      group_count: 3,
      failed_groups: 1,
      pass_rate: 0,
      groups: { 'site=A': { value: 7731 }, 'site=B': { value: 125.5 }, 'site=(missing)': { value: 1 } },
    });
    for (const path of ['r.html', 'r.json', 'j.xml']) expect(project.text(path), path).toContain('125.5');
    expect(project.text('f.csv')).toContain('site=A,"is 7731, and must be at most 200"');
  });

  test('a metric with no bounds, here in a schema, changes no score', async () => {
    const { id, ...options } = mean;
    const { metrics, checks } = await run(
      { id: 'not_null', column: 'site', on_failure: 'warn' },
      { id: 'validate_schema', schema: { checks: { metric: options } } },
    );
    expect(checks.mean_cost).toEqual({ value: 1995.75 });
    expect([metrics.score, metrics.dimensions]).toEqual([0.75, { completeness: 0.75 }]);
  });

  test('sensitive keys and values are masked, and counts are not', async () => {
    const { project, checks } = await run(
      { id: 'not_null', columns: ['who', 'cost'], sensitive: true },
      { id: 'metric', name: 'most', expr: 'd => op.max(d.cost)', max_value: 1, on_failure: 'warn' },
      { id: 'metric', name: 'known', expr: 'd => op.valid(d.cost)', groupby: 'who' },
      { id: 'metric', name: 'odd', expr: 'd => op.count() + 9990000014' },
      { id: 'assert', expr: 'd => op.max(d.cost) < 1', on_failure: 'warn' },
      { id: 'assert', expr: 'd => op.max(d.cost) < 1', groupby: 'site', on_failure: 'warn' },
    );
    for (const path of Object.values(report))
      expect(project.text(path), path).not.toMatch(/7731|Ada|Bea|9990000018/);
    expect([checks.most, checks.odd]).toEqual([{ pass_rate: 0 }, {}]);
    expect(Object.values(checks.known.groups)).toEqual(Array(4).fill({ value: 1 }));
  });
});

test.each([
  ['d => d.cost', 'one value for all the rows'],
  ['d => op.max(d.who)', 'must be a number'],
  ['d => op.max(d.cots)', 'cots'],
])('check refuses the metric %s', async (expr, words) => {
  const project = projectWith(
    { s: { load: { path: 'd.csv', dtype: { who: 'str' } }, validations: [{ ...mean, expr }] } },
    files,
  );
  expect(JSON.stringify(await project.check())).toContain(words);
});
