// Debian's PostgreSQL and MariaDB for the tests and the benchmark, each in a temporary folder, on loopback.

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort } from './free-port.js';

const host = '127.0.0.1';
const username = 'stagerun';
const password = 'correct-horse-7';

/** Neither server runs as root. */
function serverAccount() {
  if (process.getuid() !== 0) return {};
  const id = (flag) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

/** A folder that the server's account owns, and ways to use it as that account. */
function serverFolder(name) {
  const account = serverAccount();
  const folder = mkdtempSync(join(tmpdir(), `stagerun-${name}-`));
  const own = (path) => account.uid !== undefined && chownSync(path, account.uid, account.gid);
  own(folder);
  const options = { ...account, cwd: folder, env: { PATH: process.env.PATH, LC_ALL: 'C.UTF-8' } };
  return {
    folder,
    options,
    write(file, content) {
      writeFileSync(join(folder, file), content, { mode: 0o600 });
      own(join(folder, file));
      return join(folder, file);
    },
  };
}

/** Starts a server, which is up once it logs `ready`. `kill` is the signal that ends it without waiting for clients. */
async function serve({ folder, options }, { command, args, ready, kill }) {
  let child;
  const end = () => child?.kill(kill);
  const start = () =>
    new Promise((resolve, reject) => {
      let log = '';
      child = spawn(command, args, { ...options, stdio: ['ignore', 'ignore', 'pipe'] });
      child.stderr.on('data', (text) => {
        log = (log + text).slice(-4000);
        if (log.includes(ready)) resolve();
      });
      child.on('error', reject).on('exit', () => reject(new Error(`${command} did not start:\n${log}`)));
    });
  const stop = async () => {
    if (child.exitCode === null && child.signalCode === null) await Promise.all([once(child, 'exit'), end()]);
  };
  process.on('exit', end);
  await start();
  return {
    /** Ends the server at once, as a crash would. Its data stays. */
    stop,
    /** Starts it again, on the same port. */
    start,
    async remove() {
      await stop();
      process.off('exit', end);
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

function postgresProgram(name) {
  const root = '/usr/lib/postgresql';
  const versions = existsSync(root) ? readdirSync(root).sort((a, b) => b - a) : [];
  return versions.map((version) => join(root, version, 'bin', name)).find(existsSync) ?? name;
}

/**
 * A PostgreSQL whose superuser has a password. `settings` are the server's, such as `{ timezone: 'Asia/Tokyo' }`.
 * `files` go in its data folder, where it looks for `server.crt`, `server.key` and `pg_hba.conf`.
 */
export async function startPostgres({ settings = {}, files = {} } = {}) {
  const home = serverFolder('postgres');
  const port = await freePort();
  const data = join(home.folder, 'data');
  const login = [
    '--auth=scram-sha-256',
    `--username=${username}`,
    `--pwfile=${home.write('password', password)}`,
  ];
  execFileSync(postgresProgram('initdb'), [...login, '--no-sync', '--encoding=UTF8', data], home.options);
  for (const [name, content] of Object.entries(files)) home.write(join('data', name), content);
  const all = { listen_addresses: host, port, unix_socket_directories: '', fsync: 'off', ...settings };
  const server = await serve(home, {
    command: postgresProgram('postgres'),
    args: ['-D', data, ...Object.entries(all).map(([name, value]) => `--${name}=${value}`)],
    ready: 'ready to accept connections',
    kill: 'SIGQUIT',
  });
  return {
    ...server,
    address: { scheme: 'postgresql', host, port, username, password, database: 'postgres' },
  };
}

/** A MariaDB with a user who may do everything. `settings` are the server's, such as `{ 'default-time-zone': '+09:00' }`. */
export async function startMariadb({ settings = {} } = {}) {
  const home = serverFolder('mariadb');
  const port = await freePort();
  const common = ['--no-defaults', `--datadir=${join(home.folder, 'data')}`, '--innodb-log-file-size=8M'];
  execFileSync('mariadb-install-db', [...common, '--skip-test-db', '--skip-name-resolve'], {
    ...home.options,
    stdio: 'pipe',
  });
  const user = `${username}@'${host}'`;
  const all = {
    'bind-address': host,
    port,
    socket: join(home.folder, 'socket'),
    'character-set-server': 'utf8mb4',
    'init-file': home.write(
      'init.sql',
      `CREATE USER IF NOT EXISTS ${user} IDENTIFIED BY '${password}';\nGRANT ALL ON *.* TO ${user} WITH GRANT OPTION;\n`,
    ),
    ...settings,
  };
  const server = await serve(home, {
    command: ['/usr/sbin/mariadbd'].find(existsSync) ?? 'mariadbd',
    args: [
      ...common,
      '--skip-name-resolve',
      ...Object.entries(all).map(([name, value]) => `--${name}=${value}`),
    ],
    ready: 'ready for connections',
    kill: 'SIGKILL',
  });
  return {
    ...server,
    address: { scheme: 'mysql+pymysql', host, port, username, password, database: 'mysql' },
  };
}

/** The URL of a server's `address`, with its password. */
export function urlOf({ scheme, username, password, host, port, database }) {
  return `${scheme}://${username}:${password}@${host}:${port}/${database}`;
}

/** Runs statements in the server's own client, and returns the rows that it prints, as text. */
export function runSql(address, sql) {
  const { scheme, host, port, username, password, database } = address;
  const [command, ...args] =
    scheme === 'postgresql'
      ? [postgresProgram('psql'), '-XqAt', '-F\t', '-vON_ERROR_STOP=1', `-U${username}`, `-p${port}`]
      : ['mariadb', '--no-defaults', '-BN', '--default-character-set=utf8mb4', `-u${username}`, `-P${port}`];
  const printed = execFileSync(command, [...args, `-h${host}`, database], {
    input: sql,
    env: { PATH: process.env.PATH, PGPASSWORD: password, MYSQL_PWD: password, PGCLIENTENCODING: 'UTF8' },
    encoding: 'utf8',
    stdio: 'pipe',
    maxBuffer: 2 ** 28,
  });
  return printed
    .split('\n')
    .slice(0, -1)
    .map((line) => line.split('\t'));
}
