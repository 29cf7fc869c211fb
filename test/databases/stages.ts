import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { onTestFinished, vi } from 'vitest';
import { cliPath } from '../support/cli.js';
import { projectWith } from '../support/project.js';

export const connection = { url_env: 'TEST_DATABASE_URL' };

/** A project in which `connection` is this URL, in this process and in those that it starts. */
export function projectAt(url: string, params: string | object, files = {}) {
  vi.stubEnv(connection.url_env, url);
  onTestFinished(() => void vi.unstubAllEnvs());
  return projectWith(params, files);
}

/** Starts the built command. */
export function startCommand(folder: string, command = 'run s') {
  const child = spawn(process.execPath, [cliPath, ...command.split(' ')], { cwd: folder });
  onTestFinished(() => void child.kill('SIGKILL'));
  let stderr = '';
  child.stderr.on('data', (text) => {
    stderr += text;
  });
  return { child, ended: once(child, 'close').then(([status, signal]) => ({ status, signal, stderr })) };
}

export function until(isDone: () => unknown) {
  return vi.waitUntil(isDone, { timeout: 60_000, interval: 50 });
}

/** Stands between the client and a database. `passes` hears what the client sends, and may hold it back. */
export async function proxyTo({ host, port, url }, passes) {
  const proxy = createServer((client) => {
    const server = connect(port, host);
    server.on('data', (bytes) => client.write(bytes)).on('close', () => client.destroy());
    client.on('data', (bytes) => passes(bytes, { client, server }) && server.write(bytes));
    client.on('close', () => server.end());
    for (const socket of [client, server]) socket.on('error', () => {});
  }).listen(0, host);
  await once(proxy, 'listening');
  onTestFinished(() => void proxy.close());
  return { url: url.replace(`:${port}/`, `:${proxy.address().port}/`), close: () => proxy.close() };
}
