import { expect, test } from 'vitest';
import { pipelineWith } from './project.js';

function pipelineOf(stages, spark = {}) {
  return pipelineWith({ 'params.yaml': JSON.stringify({ stagerun: { engine: 'spark', spark }, ...stages }) });
}

test.each([
  ['s3a://lake', 's3://lake'],
  ['gs://lake', 'gs://lake'],
  ['hdfs://host:8020', 'hdfs://host:8020'],
  ['file:///lake', '/lake'],
])('DVC tracks %s as %s, and neither caches nor deletes it', async (url, tracked) => {
  const pipeline = pipelineOf({
    s: {
      foreach: ['a', 'b'],
      load: { path: `${url}/raw/\${item}/*.csv`, key: 'v' },
      write: { path: `${url}/clean/\${item}/` },
    },
  });
  const { do: entry } = (await pipeline.update()).s;
  expect([entry.deps, entry.outs, entry.always_changed]).toEqual([
    [`${tracked}/raw/\${item}`],
    [{ [`${tracked}/clean/\${item}`]: { cache: false, persist: true } }],
    undefined,
  ]);
  expect(await pipeline.differences()).toEqual([]);
});

test.each([
  ['abfss://raw@account.dfs.core.windows.net', {}],
  ['hdfs://', {}],
  ['s3a://lake', { track_urls: false }],
])('a receipt orders the stages that share %s', async (url, spark) => {
  const pipeline = pipelineOf(
    {
      reader: { load: { path: `${url}/clean` }, write: { path: `${url}/sums` } },
      s: { load: { path: 'in/a.csv' }, write: { path: `${url}/clean/\${key}` } },
    },
    spark,
  );
  const { s, reader } = await pipeline.update();
  expect(s.outs).toEqual([expect.stringMatching(/^url-receipts\/a-\w+\.json$/)]);
  expect([reader.deps, reader.always_changed, s.always_changed]).toEqual([s.outs, true, true]);
  expect([await pipeline.differences('s'), await pipeline.differences('reader')]).toEqual([[], []]);
});

test('a stage that reads a table always runs', async () => {
  const { s } = await pipelineOf({ s: { load: { table: 'a.b' }, write: { path: 'o.csv' } } }).entries();
  expect([s.deps, s.always_changed]).toEqual([undefined, true]);
});
