// No cluster is set up here, so none of these may connect.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Gate } from '../../src/gate/gate.js';
import { silentLog } from '../../src/log.js';
import { runTests } from '../../src/review/testing/run-tests.js';
import { stagerun } from '../support/cli.js';
import { lines } from '../support/problems.js';
import { projectWith } from '../support/project.js';

const stageWith = (rest) => ({ s: { engine: 'spark', load: { path: 's3a://lake/visits' }, ...rest } });
const problemsIn = async (params) => lines((await projectWith(params).check()).errors).join('\n');

test.each([
  [{ load: { path: 'abfss://raw@account.dfs.core.windows.net/a@b/visits.csv', sep: ';' } }],
  [
    {
      load: { path: ['hdfs://host:8020/a@b/*.parquet', 'dbfs:/b'], key: 'v' },
      write: { path: 'gs://b/${key}' },
    },
  ],
  [{ load: { table: 'main.clinic.visits', usecols: ['id'] }, write: { path: 's3a://lake/visits2/' } }],
])('%j passes the check', async (stage) => {
  expect(await problemsIn(stageWith(stage))).toBe('');
});

test.each([
  [{ engine: 'duckdb' }, 'only the Spark engine can read "s3a://lake/visits"'],
  [{ engine: 'arquero', write: { path: 'file:///a/b' } }, 'only the Spark engine can write "file:///a/b"'],
  [{ engine: 'arquero', load: { table: 'a.b' } }, 'only the Spark engine can read'],
  [{ load: { path: ['s3a://lake/a', 'visits.csv'], key: 'v' } }, 'not both'],
  [{ load: { path: 's3a://lake/*.csv' } }, 'add "key"'],
  [{ load: { path: 's3a://lake/a.csv', seperator: ';' } }, 'unknown option "seperator"'],
  [{ load: { table: 'a', sep: ';' } }, 'unknown option "sep"'],
  [{ write: { path: 's3://lake/visits/clean' } }, 'overlap'],
  [{ write: { path: 's3a://other/a/..' } }, 'cannot replace all of'],
  [{ write: { path: 's3a://lake/a.xlsx' } }, 'only Parquet and plain CSV'],
  [{ foreach: [1, 2], write: { path: 's3a://lake/a' } }, 'two outputs would be written'],
  [{ report: { json: 's3a://lake/report.json' } }, 'only local files'],
])('%j is a mistake', async (stage, message) => {
  expect(await problemsIn(stageWith(stage))).toContain(message);
});

test('the examples in docs/spark.md pass the check', async () => {
  const stages = readFileSync('docs/spark.md', 'utf8').match(/^(?:clean|recent):.*?(?=```)/gms);
  expect([stages.length, await problemsIn(stages.join(''))]).toEqual([2, '']);
});

test('the engine that the command names is checked before any work', async () => {
  const error = await projectWith(stageWith({})).failure('s', { engine: 'arquero' });
  expect([error.kind, error.problems[0].hint]).toEqual([
    'configuration',
    expect.stringContaining('use --engine spark'),
  ]);
});

test('credentials are refused, and not shown', () => {
  const stages = {
    a: { load: { path: 's3a://KEY:sesa/me@lake/a' } },
    b: { load: { path: ['abfss://raw@account/a?sv=1&sig=sesame'] } },
    c: { load: { path: 'visits.csv' }, write: { path: 'hdfs://me:sesame@host/${key}' } },
    d: { load: { path: '${lake}/a' } },
    lake: 'https://sesame@host',
  };
  const staging = { stagerun: { spark: { staging: 's3a://KEY:sesame@lake/tmp' } } };
  for (const [params, count] of [
    [stages, 4],
    [staging, 1],
  ]) {
    const { stdout, stderr } = stagerun(projectWith(params).folder, ['check']);
    expect((stdout + stderr).match(/a URL must not hold/g)).toHaveLength(count);
    expect(stdout + stderr).not.toContain('sesa');
  }
});

test('stages that need each other through URLs are a cycle', async () => {
  const t = {
    engine: 'spark',
    load: { path: 's3a://lake/clean/ward=A' },
    write: { path: 's3://lake/visits/' },
  };
  expect(await problemsIn({ ...stageWith({ write: { path: 's3a://lake/clean' } }), t })).toContain(
    'form a cycle',
  );
});

test('a test stands tables in for them, on any engine', async () => {
  const load = [{ path: 's3a://lake/visits.csv', sep: ';' }, { table: 'main.clinic.wards' }];
  const given = { visits: 'few.csv', wards: [{ ward: 'A' }] };
  const project = projectWith(stageWith({ load, write: { path: 's3a://lake/clean/${key}' } }), {
    'few.csv': 'id;note\n1;a,b\n',
    'params.test.yaml': JSON.stringify({
      s: [{ name: 'a', given, expect: { ...given, visits: [{ id: 1, note: 'a,b' }] } }],
    }),
  });
  const results = await new Gate().guard(() =>
    runTests(project.planner(), [], { engine: 'arquero', log: silentLog }),
  );
  expect(results.map(({ failures }) => failures)).toEqual([[]]);
});
