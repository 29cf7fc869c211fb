// Finds the URL and the login that a `connection` stands for.
import { configurationError } from '../../errors.js';
import { nearest } from '../../messages.js';
import { secrets } from '../../secrets.js';
import { dvcConfigs } from '../../yaml/dvc-config.js';
import { type ConnectionSetting, connectionName } from './connection-option.js';
import { type DatabaseUrl, parseUrl, secretsIn } from './sqlalchemy-url.js';

/** `username` and `password` are those of DVC's config, or else of the URL. */
export interface Connection extends DatabaseUrl {
  /** For messages, which must never have the URL. */
  readonly name: string;
  /** As it was written. */
  readonly url: string;
  /** That of the params file. A relative path in the URL starts here. */
  readonly folder: string;
}

interface Login {
  readonly url: string;
  readonly username?: string;
  readonly password?: string;
}

const at = ['connection'];

/** Connects to nothing. From now on the gate hides the connection's secrets. Problems are placed within the entry. */
export function resolveConnection(setting: ConnectionSetting, folder: string): Connection {
  const name = connectionName(setting);
  const { url, username, password } =
    typeof setting === 'string' ? fromDvcConfig(name, folder) : fromEnvironment(name);
  for (const secret of [...secretsIn(url), password ?? '']) hideSecret(secret);
  const parts = parseUrl(url);
  if (!parts) {
    throw configurationError(`the URL of connection "${name}" cannot be read`, {
      hint: 'write it as postgresql://user@host:5432/database, with %40 for an @ in a password',
      at,
    });
  }
  return {
    ...parts,
    name,
    url,
    folder,
    username: username ?? parts.username,
    password: password ?? parts.password,
  };
}

export function isPostgres({ dialect }: Connection): boolean {
  return dialect === 'postgresql' || dialect === 'postgres';
}

/** Also as Python's `quote` and `quote_plus` spell it, which escape more than JavaScript does. */
export function hideSecret(secret: string): void {
  const quoted = encodeURIComponent(secret).replace(
    /[!'()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  for (const spelling of [secret, quoted, quoted.replaceAll('%20', '+')]) secrets.getStore()?.hide(spelling);
}

function fromEnvironment(variable: string): Login {
  const url = process.env[variable]?.trim();
  if (url) return { url };
  throw configurationError(`the environment variable ${variable} is not set`, {
    hint: "set it to the database's URL, such as postgresql://user@host:5432/database",
    at: [...at, 'url_env'],
  });
}

function fromDvcConfig(name: string, folder: string): Login {
  const configs = dvcConfigs(folder);
  const [url, username, password] = ['url', 'username', 'password'].map(
    (key) => configs.flatMap(({ sections }) => sections.get(`db.${name.toLowerCase()}`)?.get(key) ?? [])[0],
  );
  if (url) return { url, username, password };
  const others = configs
    .flatMap(({ sections }) => [...sections.keys()])
    .flatMap((section) => /^db\.(.+)/.exec(section)?.[1] ?? [])
    .filter((other) => other !== name.toLowerCase());
  const meant = nearest(name, others);
  throw configurationError(`DVC's config has no URL for connection "${name}"`, {
    hint: meant
      ? `did you mean "${meant}"?`
      : `run "dvc config db.${name}.url postgresql://user@host:5432/database"`,
    at,
  });
}
