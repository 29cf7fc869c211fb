import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { basename } from 'node:path';
import grpc from '@grpc/grpc-js';
import { expect, onTestFinished, test, vi } from 'vitest';
import { SparkClient } from '../../../src/engines/spark/connect/client.js';
import { parseRemote } from '../../../src/engines/spark-remote.js';
import { cliPath } from '../../support/cli.js';
import { projectWith } from '../../support/project.js';
import { mockSpark } from './mock-server.js';

async function rowsFrom({ remote }, patience = undefined) {
  const client = new SparkClient(parseRemote(remote, 'the address'), patience);
  onTestFinished(() => client.close());
  await client.configure({});
  let rows = 0;
  for await (const { batch } of client.execute({})) rows += batch?.rowCount ?? 0;
  return rows;
}

const batch = (startOffset) => ({ id: `at ${startOffset}`, batch: { rowCount: 2, startOffset } });
const sending =
  (...responses) =>
  (call) => {
    for (const response of responses) call.write(response);
    call.end();
  };

test('a stream that ends early is taken up after its last response, in the same session', async () => {
  const server = await mockSpark({
    ExecutePlan: sending(batch(0)),
    ReattachExecute: sending(batch(2), { complete: {} }),
  });
  expect(await rowsFrom(server)).toBe(4);
  expect(server.heard).toContainEqual(
    expect.objectContaining({ method: 'ReattachExecute', lastResponse: 'at 0', serverSession: 'one' }),
  );
});

test.each([
  ['never says that it is complete', sending()],
  ['skips rows', sending(batch(4), { complete: {} })],
  ['repeats rows', sending(batch(0), { complete: {} })],
])('a result that %s is an error, and its job is stopped', async (_, ReattachExecute) => {
  const server = await mockSpark({ ExecutePlan: sending(batch(0)), ReattachExecute });
  await expect(rowsFrom(server)).rejects.toThrow('Spark stopped before the last row');
  expect(server.heard.map(({ method }) => method)).toContain('Interrupt');
});

test('a server that goes away in a job is lost', async () => {
  const server = await mockSpark({ ExecutePlan: (call) => call.write(batch(0), () => server.stop()) });
  await expect(rowsFrom(server)).rejects.toThrow(
    /^lost the Spark server at 127\.0\.0\.1:\d+: the connection was closed/,
  );
});

test('a silent server is given up, at the start or later', async () => {
  await expect(rowsFrom(await mockSpark({ Config() {} }), 1)).rejects.toThrow(
    /^cannot reach .* no answer for 1 second/,
  );
  const Config = ({ request }, reply) => request.action.set && reply(null, { serverSession: 'one' });
  await expect(rowsFrom(await mockSpark({ Config, ExecutePlan() {} }), 1)).rejects.toThrow(
    /^lost .* no answer/,
  );
});

test('a long job is waited for while the server answers', async () => {
  const ExecutePlan = (call) => setTimeout(sending(batch(0), { complete: {} }), 1500, call);
  expect(await rowsFrom(await mockSpark({ ExecutePlan }), 1)).toBe(2);
});

test('a server that was restarted, is too old or has no TLS says so', async () => {
  const details = '[INVALID_HANDLE.SESSION_CHANGED] The handle is invalid.';
  const restarted = await mockSpark({
    ExecutePlan: (call) => call.emit('error', { code: grpc.status.INTERNAL, details }),
  });
  await expect(rowsFrom(restarted)).rejects.toThrow('it was restarted');
  const old = await mockSpark({ AnalyzePlan: (_, reply) => reply(null, { version: { text: '3.5.1' } }) });
  await expect(rowsFrom(old)).rejects.toThrow('runs Spark 3, but stagerun needs 4');
  await expect(rowsFrom({ remote: `${old.remote}/;use_ssl=true` })).rejects.toThrow('it does not use TLS');
});

const stageProject = () =>
  projectWith({ s: { engine: 'spark', load: { path: 'visits.csv' }, write: { path: 'out.csv' } } });

function run({ folder }, env) {
  const options = { cwd: folder, env: { ...process.env, ...env } };
  return new Promise((resolve) =>
    execFile(process.execPath, [cliPath, 'run', 's', '--log-level', 'debug'], options, (error, _, stderr) =>
      resolve({ status: error?.code, stderr }),
    ),
  );
}

test('where nothing listens, a run fails with no stack trace and leaves nothing', async () => {
  const [project, server] = [stageProject(), await mockSpark()];
  const before = project.files();
  server.stop();
  const { status, stderr } = await run(project, { SPARK_REMOTE: server.remote });
  expect([status, stderr]).toEqual([3, expect.stringContaining('the connection was refused')]);
  expect(project.files()).toEqual(before);
});

test('a token goes to the server alone, even with a proxy set, and is never shown', async () => {
  const refusing = (_, reply) => reply({ code: grpc.status.UNAUTHENTICATED, details: 'Secret9 is wrong' });
  const [server, proxy] = [await mockSpark({ Config: refusing }), await mockSpark()];
  const grpc_proxy = proxy.remote.replace('sc:', 'http:');
  const env = { SPARK_REMOTE: `${server.remote}/;token=Secret9`, grpc_proxy, no_grpc_proxy: 'other.invalid' };
  const { stderr } = await run(stageProject(), env);
  expect(server.heard[0].authorization).toBe('Bearer Secret9');
  expect(stderr).toContain('refused the token');
  expect(stderr).not.toContain('Secret9');
});

test('a cluster that does not share the staging folder is found out before anything is read', async () => {
  const project = stageProject();
  const { status, stderr } = await run(project, { SPARK_REMOTE: (await mockSpark()).remote });
  expect([status, stderr]).toEqual([3, expect.stringContaining(`cannot read and write ${project.folder}`)]);
  expect(stderr).not.toContain('load visits.csv');
});

/** Presses Ctrl-C in the first write. Gives the files that are new afterwards. */
async function interrupted(server) {
  const project = stageProject();
  const before = project.files();
  const env = { ...process.env, SPARK_REMOTE: server.remote };
  const child = spawn(process.execPath, [cliPath, 'run', 's'], { cwd: project.folder, env, stdio: 'ignore' });
  await vi.waitFor(() => expect(server.heard.map(({ method }) => method)).toContain('ExecutePlan'), 50_000);
  expect(project.files()).toContainEqual(expect.stringMatching(/^\.stagerun-.*\.gitignore$/));
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
  return { project, left: project.files().filter((name) => !before.includes(name)) };
}

test('Ctrl-C interrupts the jobs and ends the session, and then removes the staging folder', async () => {
  const jobs = [];
  const server = await mockSpark({
    ExecutePlan: (call) => jobs.push(call),
    Interrupt(_, reply) {
      jobs.pop()?.emit('error', { code: grpc.status.INTERNAL, details: '[OPERATION_CANCELED]' });
      reply(null, {});
    },
  });
  expect((await interrupted(server)).left).toEqual([]);
  expect(server.heard.map(({ method }) => method)).toContain('ReleaseSession');
});

test('a write that does not stop is blocked, in a hidden folder that the next run removes', async () => {
  const { project, left } = await interrupted(await mockSpark({ ExecutePlan() {} }));
  expect(left.slice(1).map((name) => [basename(name), project.text(name)])).toEqual([
    ['.gitignore', '*\n'],
    ['copy', ''],
  ]);
  await project.run('s', { engine: 'arquero' });
  expect(project.has(left[0])).toBe(false);
});
