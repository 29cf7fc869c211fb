import { expect, test } from 'vitest';
import { parseRemote } from '../../src/engines/spark-remote.js';
import { stagerun } from '../support/cli.js';
import { projectWith } from '../support/project.js';

const parsed = (text) => parseRemote(text, 'SPARK_REMOTE');

test.each([
  ['sc://spark.example', { address: 'spark.example:15002', usesTls: false, headers: {} }],
  ['sc://[::1]:443/;use_ssl=TRUE;user_id=ada;', { address: '[::1]:443', usesTls: true, user: 'ada' }],
  ['sc://localhost/;token=a%3Bb==', { usesTls: false, headers: { authorization: 'Bearer a;b==' } }],
  ['sc://spark.example/;token=t', { usesTls: true }],
  ['sc://127.0.0.1.example/;token=t', { usesTls: true }],
  ['sc://127.0.0.999/;token=t', { usesTls: true }],
  ['sc://h/;x-databricks-cluster-id=1-a', { headers: { 'x-databricks-cluster-id': '1-a' } }],
])('%s', (text, remote) => {
  expect(parsed(text)).toMatchObject(remote);
});

test.each([
  ['spark://host:7077/;token=Secret9', 'is not the address'],
  ['sc://host;token=Secret9', 'is not the address'],
  ['sc://host:70000', 'is not the address'],
  ['sc://host/;tokn=Secret9', 'unknown parameter "tokn"'],
  ['sc://host/;Secret9==', 'unknown parameter in place 1'],
  ['sc://host/;token=Secret9;token=b', 'gives token twice'],
  ['sc://host/;token=Secret9%', 'no valid token'],
  ['sc://host/;use_ssl=Secret9', 'no valid use_ssl'],
  ['sc://host/;token=Secret9;use_ssl=false', 'unencrypted to another machine'],
])('%s is refused, and not shown', (text, fault) => {
  expect(() => parsed(text)).toThrow(fault);
  expect(() => parsed(text)).not.toThrow('Secret9');
});

const stage = { engine: 'spark', load: { path: 'visits.csv' }, write: { path: 'out.csv' } };

test('a token in params.yaml is refused with its line, which is not shown', () => {
  const { folder } = projectWith({
    stagerun: { spark: { remote: 'sc://localhost/;token=Secret9' } },
    s: stage,
  });
  const { status, stderr } = stagerun(folder, ['check']);
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/must not hold a token.*params\.yaml:4|params\.yaml:4.*must not hold a token/s),
  ]);
  expect(stderr).not.toContain('Secret9');
});

test('with no address, a run says how to give one', () => {
  const { status, stderr } = stagerun(projectWith({ s: stage }).folder, ['run', 's'], {
    env: { SPARK_REMOTE: '' },
  });
  expect([status, stderr]).toEqual([2, expect.stringContaining('set SPARK_REMOTE')]);
});
