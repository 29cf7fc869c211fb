// Gives a URL's settings the meaning that they have in libpq, and so for DVC and psql. `pg` reads several otherwise.
import { existsSync, readFileSync } from 'node:fs';
import { homedir, userInfo } from 'node:os';
import { join, resolve } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import type { ClientConfig } from 'pg';
import pgpass from 'pgpass';
import { codeOf, configurationError } from '../../../errors.js';
import { quoted, suggest } from '../../../messages.js';
import { type Connection, hideSecret } from '../connection.js';

/** Each with the environment variable that stands in for it. */
const SETTINGS = {
  host: 'PGHOST',
  port: 'PGPORT',
  dbname: 'PGDATABASE',
  user: 'PGUSER',
  password: 'PGPASSWORD',
  options: 'PGOPTIONS',
  application_name: 'PGAPPNAME',
  connect_timeout: 'PGCONNECT_TIMEOUT',
  channel_binding: 'PGCHANNELBINDING',
  sslmode: 'PGSSLMODE',
  sslrootcert: 'PGSSLROOTCERT',
  sslcert: 'PGSSLCERT',
  sslkey: 'PGSSLKEY',
  sslcrl: 'PGSSLCRL',
  sslpassword: '',
  keepalives: '',
  keepalives_idle: '',
  // Text is always fetched as UTF-8, which changes no value.
  client_encoding: '',
};
type Setting = keyof typeof SETTINGS;

const SSL_MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'];
const CONNECT_SECONDS = 30;

/** The ways to connect, in the order to try them: `prefer` and `allow` have one with TLS and one without. */
export function clientConfigs(connection: Connection): ClientConfig[] {
  const settings = new Settings(connection);
  const host = settings.get('host', connection.host) ?? 'localhost';
  const user = settings.get('user', connection.username) ?? userInfo().username;
  const database = settings.get('dbname', connection.database) ?? user;
  const server = { host, port: settings.number('port', connection.port) ?? 5432, user, database };
  const password = settings.get('password', connection.password);
  hideSecret(password ?? '');
  const config: ClientConfig = {
    ...server,
    password: password ?? (() => storedPassword(server)),
    options: settings.get('options'),
    application_name: settings.get('application_name') ?? 'stagerun',
    connectionTimeoutMillis: 1000 * (settings.number('connect_timeout') ?? CONNECT_SECONDS),
    // Or a read from a server that has vanished would wait for ever.
    keepAlive: settings.number('keepalives') !== 0,
    keepAliveInitialDelayMillis: 1000 * (settings.number('keepalives_idle') ?? 60),
    // `pg` cannot insist on it, so `require` is refused.
    enableChannelBinding: settings.choice('channel_binding', ['disable', 'prefer']) !== 'disable',
  };
  const trustsSystem = settings.get('sslrootcert') === 'system';
  const mode = trustsSystem
    ? (settings.choice('sslmode', ['verify-full']) ?? 'verify-full')
    : (settings.choice('sslmode', SSL_MODES) ?? 'prefer');
  const plain = { ...config, ssl: false };
  if (mode === 'disable' || host.startsWith('/')) return [plain];
  const encrypted = { ...config, ssl: tlsOptions(settings, mode, trustsSystem) };
  if (mode === 'allow') return [plain, encrypted];
  return mode === 'prefer' ? [encrypted, plain] : [encrypted];
}

function tlsOptions(settings: Settings, mode: string, trustsSystem: boolean): ConnectionOptions {
  const ca = trustsSystem ? undefined : settings.file('sslrootcert', 'root.crt');
  if (!ca && !trustsSystem && mode.startsWith('verify')) {
    throw settings.mistake(
      `has sslmode=${mode}, but no certificate to verify the server by`,
      'add sslrootcert=FILE to its URL, or sslrootcert=system for a public authority',
    );
  }
  const cert = settings.file('sslcert', 'postgresql.crt');
  return {
    ca,
    crl: ca && settings.file('sslcrl', 'root.crl'),
    cert,
    key: cert && settings.file('sslkey', 'postgresql.key'),
    passphrase: settings.get('sslpassword'),
    rejectUnauthorized: trustsSystem || ca !== undefined,
    ...(mode !== 'verify-full' && { checkServerIdentity: () => undefined }),
  };
}

/** From `~/.pgpass`. Asked only if the server wants one. */
async function storedPassword(server: Parameters<typeof pgpass>[0]): Promise<string> {
  const password = await new Promise<string | undefined>((found) => pgpass(server, found));
  if (!password) throw new Error('the server wants a password, and none is set');
  hideSecret(password);
  return password;
}

class Settings {
  constructor(private readonly connection: Connection) {
    const known = Object.keys(SETTINGS);
    const unknown = [...connection.query.keys()].find((key) => !known.includes(key));
    if (unknown !== undefined)
      throw this.mistake(`has the unknown setting "${unknown}"`, suggest(unknown, known, 'settings'));
  }

  get(name: Setting, inUrl?: string): string | undefined {
    return this.connection.query.get(name) || inUrl || process.env[SETTINGS[name]] || undefined;
  }

  number(name: Setting, inUrl?: string): number | undefined {
    const text = this.get(name, inUrl);
    if (text === undefined) return undefined;
    if (/^\d{1,5}$/.test(text) && Number(text) < 2 ** 16) return Number(text);
    throw this.mistake(`has a "${name}" that is no whole number up to 65535`, 'correct its URL');
  }

  choice(name: Setting, choices: readonly string[]): string | undefined {
    const text = this.get(name);
    if (text === undefined || choices.includes(text)) return text;
    throw this.mistake(`cannot have ${name}=${text}`, `use one of ${quoted(choices)}`);
  }

  file(name: Setting, byDefault: string): Buffer | undefined {
    const given = this.get(name);
    const own =
      process.platform === 'win32' ? [process.env.APPDATA ?? '', 'postgresql'] : [homedir(), '.postgresql'];
    const path = given ? resolve(this.connection.folder, given) : join(...own, byDefault);
    try {
      return given || existsSync(path) ? readFileSync(path) : undefined;
    } catch (error) {
      const fault = codeOf(error) === 'ENOENT' ? 'does not exist' : 'cannot be read';
      throw this.mistake(`has the ${name} ${path}, which ${fault}`, 'check its path and its permissions');
    }
  }

  mistake(fault: string, hint: string): Error {
    return configurationError(`connection "${this.connection.name}" ${fault}`, { hint, at: ['connection'] });
  }
}
