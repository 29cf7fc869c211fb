import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createSecureServer } from 'node:http2';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { cliPath } from '../support/cli.js';
import { folderWith } from '../support/folder.js';
import { projectWith } from '../support/project.js';
import { remote } from './session.js';

function stagerun({ folder }, args, env = {}) {
  return new Promise((resolve) =>
    execFile(
      process.execPath,
      [cliPath, ...args],
      { cwd: folder, env: { ...process.env, ...env } },
      (error, stdout, stderr) => resolve({ status: error?.code ?? 0, stdout, stderr }),
    ),
  );
}

const files = { 'a.csv': 'id,ward\n1,A\n2,B\n', 'b.csv': 'id,ward\n1,A\n2,C\n' };
const stage = {
  load: { path: 'a.csv' },
  transformations: [{ id: 'filter', criteria: 'd => d.id > 1' }],
  write: { path: 'out.csv' },
};

/** Ends TLS in front of the tests' server, and lets only one token through. */
async function tlsProxy(token) {
  const folder = folderWith();
  const request =
    '-x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=localhost -addext subjectAltName=DNS:localhost';
  execFileSync('openssl', ['req', ...request.split(' ')], { cwd: folder, stdio: 'ignore' });
  const [key, cert] = ['key', 'cert'].map((name) => readFileSync(join(folder, name)));
  const server = connect(remote.replace('sc:', 'http:'));
  const proxy = createSecureServer({ key, cert }).on('stream', (stream, headers) => {
    stream.on('error', () => {});
    if (headers.authorization !== `Bearer ${token}`)
      return stream.respond({ ':status': 401 }, { endStream: true });
    const passed = server.request({ ...headers, ':scheme': 'http' }).on('error', () => {});
    let trailers = {};
    passed.on('trailers', (given) => (trailers = given));
    passed.on('response', (given) => stream.closed || stream.respond(given, { waitForTrailers: true }));
    stream.on('wantTrailers', () => stream.sendTrailers(trailers));
    stream.pipe(passed);
    passed.on('response', () => passed.pipe(stream));
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.destroy();
    proxy.close();
  });
  return { address: `sc://localhost:${proxy.address().port}/;use_ssl=true`, trusted: join(folder, 'cert') };
}

test('a stage runs over TLS with a token, but not with another token or an unknown certificate', async () => {
  const [project, { address, trusted }] = [projectWith({ s: stage }, files), await tlsProxy('Secret9')];
  const run = (token, NODE_EXTRA_CA_CERTS) =>
    stagerun(project, ['run', 's', '--engine', 'spark', '--log-level', 'debug'], {
      SPARK_REMOTE: `${address};token=${token}`,
      NODE_EXTRA_CA_CERTS,
      GRPC_DEFAULT_SSL_ROOTS_FILE_PATH: undefined,
    });
  const runs = [
    await run('Secret9', undefined),
    await run('Secret8', trusted),
    await run('Secret9', trusted),
  ];
  expect(runs).toMatchObject([
    { status: 3, stderr: expect.stringContaining('its certificate is not trusted') },
    { status: 3, stderr: expect.stringContaining('refused the token') },
    { status: 0 },
  ]);
  expect(JSON.stringify(runs)).not.toContain('Secret');
  expect(project.text('out.csv')).toBe('id,ward\n2,B\n');
});

test('the example in docs/spark.md works', async () => {
  const project = projectWith(/^adults:.*?(?=```)/ms.exec(readFileSync('docs/spark.md', 'utf8'))[0], {
    'visits.csv': 'id,age\n1,17\n2,30\n',
  });
  expect((await stagerun(project, ['run', 'adults'])).stderr).toContain('write out/adults: visits 1 row');
});

test('preview, explain, diff and test take the engine, and its settings from params.yaml', async () => {
  const tests = {
    s: [{ name: 'keeps later ids', given: { a: [{ id: 1 }, { id: 5 }] }, expect: { a: [{ id: 5 }] } }],
  };
  const project = projectWith(
    { stagerun: { spark: { remote, staging: 'scratch' } }, s: stage },
    { ...files, 'params.test.yaml': JSON.stringify(tests) },
  );
  const onSpark = (...args) => stagerun(project, [...args, '--engine', 'spark'], { SPARK_REMOTE: '' });
  for (const args of [['preview', 's'], ['diff', 'a.csv', 'b.csv', '--key', 'id'], ['test']])
    expect(await onSpark(...args)).toMatchObject({
      status: 0,
      stdout: (await stagerun(project, args)).stdout,
    });
  expect((await onSpark('explain', 's')).stdout).toContain('concat_ws');
  expect([project.has('out.csv'), project.files('scratch')]).toEqual([false, []]);
});

test('diff takes a staging URL for a URL, as a stage does', async () => {
  const lake = projectWith({});
  const staging = `file://${lake.folder}/staging`;
  const project = projectWith({ stagerun: { spark: { staging } }, s: stage }, files);
  const args = ['diff', 'a.csv', 'b.csv', '--key', 'id'];
  const { stdout } = await stagerun(project, args);
  expect(await stagerun(project, [...args, '--engine', 'spark'])).toMatchObject({ status: 0, stdout });
  expect([project.has('file:'), lake.has('staging')]).toEqual([false, true]);
});

test('Ctrl-C in a job stops it, and leaves nothing', async () => {
  const ids = `id\n${Array.from({ length: 2000 }, (_, id) => `${id}\n`).join('')}`;
  const long = {
    engine: 'spark',
    load: { path: ['a.csv', 'b.csv'] },
    transformations: [{ id: 'cross', include: ['a'], other: 'b' }],
    write: { path: 'out.parquet', include: ['a'] },
  };
  const project = projectWith({ s: long }, { 'a.csv': ids, 'b.csv': ids });
  const before = project.files();
  const child = spawn(process.execPath, [cliPath, 'run', 's'], { cwd: project.folder, stdio: 'ignore' });
  onTestFinished(() => child.kill('SIGINT'));
  await vi.waitFor(
    () =>
      expect(child.exitCode !== null || /parts_\d+\/_temporary[^,]*part-/.test(project.files().join())).toBe(
        true,
      ),
    300_000,
  );
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
  // A job that still ran would make its folder again.
  await sleep(2000);
  expect(project.files()).toEqual(before);
});
