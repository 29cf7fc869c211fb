import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { stagerun } from '../support/cli.js';
import { folderWith, textIn } from '../support/folder.js';
import { queryProject } from './project.js';
import { databaseOn, databaseOnOwnServer } from './servers.js';

const query = 'SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid() ORDER BY 1';

/** Whether the connection had TLS, or else its error. */
function outcomeOf(url, files = {}) {
  return queryProject(url, { query }, {}, files)
    .columns()
    .then(
      ({ ssl }) => (ssl[1] === 'true' ? 'tls' : 'plain'),
      ({ message }) => message,
    );
}

function certificateFor(name) {
  const folder = folderWith();
  const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key -out crt -subj /CN=${name}`;
  execFileSync('openssl', request.split(' '), { cwd: folder, stdio: 'pipe' });
  return { crt: textIn(folder, 'crt'), key: textIn(folder, 'key') };
}

test('sslmode and its files mean what they do to psql', async () => {
  const [server, client] = ['localhost', 'certified'].map(certificateFor);
  const { url, sql } = await databaseOnOwnServer('postgres', {
    settings: { ssl: 'on', ssl_ca_file: 'clients.crt' },
    files: {
      'server.crt': server.crt,
      'server.key': server.key,
      'clients.crt': client.crt,
      'pg_hba.conf': `host all stagerun all scram-sha-256\nhostssl all certified all cert
        hostssl all encrypted all trust\nhostnossl all plain all trust`,
    },
  });
  sql('CREATE USER certified; CREATE USER encrypted; CREATE USER plain');
  const files = { 'ca.crt': server.crt, 'my.crt': client.crt, 'my.key': client.key };
  const folder = folderWith(files);
  chmodSync(join(folder, 'my.key'), 0o600);
  vi.stubEnv('HOME', folder);
  const seen = new Set();
  for (const settings of [
    ...['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'].flatMap((mode) =>
      ['', '&sslrootcert=ca.crt', '&sslrootcert=my.crt'].map((root) => `sslmode=${mode}${root}`),
    ),
    'sslmode=verify-full&sslrootcert=ca.crt&host=localhost',
    'user=plain',
    'user=plain&sslmode=require',
    'user=encrypted&sslmode=allow',
    'user=certified',
    'user=certified&sslcert=my.crt&sslkey=my.key',
  ]) {
    const full = `${url}?${settings}`;
    const { stdout } = spawnSync('psql', ['-XAt', full, '-c', query], { cwd: folder, encoding: 'utf8' });
    const expected = { t: 'tls', f: 'plain' }[stdout.trim()] ?? 'refused';
    const outcome = await outcomeOf(full, files);
    expect(/cannot connect|no certificate/.test(outcome) ? 'refused' : outcome, settings).toBe(expected);
    seen.add(expected);
  }
  expect(seen.size).toBe(3);
});

test('a server with no TLS is refused only if that is required', async () => {
  const { url } = databaseOn('postgres');
  expect(await outcomeOf(url.replace('postgresql', 'postgresql+psycopg2'))).toBe('plain');
  expect(await outcomeOf(`${url}?sslmode=require`)).toContain('does not support SSL');
  expect(await outcomeOf(`${url}?sslmod=require`)).toContain('did you mean "sslmode"?');
});

test('a password comes from the URL, the environment or .pgpass', async () => {
  const { url, password } = databaseOn('postgres');
  const bare = url.replace(`:${password}`, '');
  const file = join(folderWith({ pgpass: `*:*:*:*:${password}\n` }), 'pgpass');
  chmodSync(file, 0o600);
  vi.stubEnv('PGPASSFILE', `${file}.absent`);
  expect(await outcomeOf(bare)).toContain('wants a password');
  vi.stubEnv('PGPASSFILE', file);
  expect(await outcomeOf(bare)).toBe('plain');
  vi.stubEnv('PGPASSWORD', 'wrong');
  expect(await outcomeOf(bare)).toContain('password authentication failed');
  expect(await outcomeOf(url)).toBe('plain');
});

test('no way to fail shows the password', () => {
  const { url, password, port, username } = databaseOn('postgres');
  const wrong = url.replace(password, 'zebra%2Fquill');
  for (const [given, sql, fault] of [
    [wrong, query, `password authentication failed for user "${username}"`],
    [url.replace(password, 'zebra@quill'), query, '%40'],
    [url.replace(`:${password}@`, ':zebra/quill#'), query, 'cannot be read'],
    [`${url}?sslmode=verify-full&sslrootcert=absent&sslpassword=zebra`, query, 'does not exist'],
    [
      `postgresql://${username}:${password}@127.0.0.1:${port}/${password}`,
      query,
      'database "***" does not exist',
    ],
    [url, 'SELECT nothing ORDER BY 1', 'does not exist'],
  ]) {
    const { folder, text } = queryProject(given, { query: sql });
    const { status, stdout, stderr } = stagerun(folder, [
      '--log-level',
      'debug',
      '--log-file',
      'log',
      'run',
      's',
    ]);
    expect([status, stderr]).toEqual([3, expect.stringContaining(fault)]);
    expect(stdout + stderr + text('log')).not.toMatch(new RegExp(`zebra|quill|${password}`));
  }
});

test('connecting has a time limit', async () => {
  const silent = createServer((socket) => socket.resume()).listen(0, '127.0.0.1');
  onTestFinished(() => void silent.close());
  await once(silent, 'listening');
  const url = `postgresql://u:zebra@127.0.0.1:${silent.address().port}/d?connect_timeout=1`;
  expect(await outcomeOf(url)).toContain('did not answer in time');
});
