// A database's URL, as SQLAlchemy and so DVC read it. Unlike in other URLs, a password may hold / ? and #.
import { unescape as decode } from 'node:querystring';

export interface DatabaseUrl {
  /** `postgresql` in `postgresql+psycopg2://`, in lower case. */
  readonly dialect: string;
  readonly username?: string;
  readonly password?: string;
  readonly host?: string;
  readonly port?: string;
  readonly database?: string;
  readonly query: URLSearchParams;
}

const PARTS =
  /^(\w+)(?:\+\w+)?:\/\/(?:([^:/]*)(?::([^@]*))?@)?(?:\[([^/?]+)\]|([^/:?]+))?(?::([^/?]*))?(?:\/([^?]*))?(?:\?(.*))?$/s;
const SECRET_SETTING = /\w*(?:pass|pwd|secret|token)\w*\s*=\s*/;

/** Undefined for what is no URL, and where an @ in the password would put the rest of it in the host's name. */
export function parseUrl(url: string): DatabaseUrl | undefined {
  const [, dialect, username, password, ipv6, host, port, database, query] = PARTS.exec(url) ?? [];
  if (dialect === undefined || /\D/.test(port ?? '')) return undefined;
  const firstSetting = query?.split('=')[0];
  if (password !== undefined && [host, database, firstSetting].some((part) => part?.includes('@')))
    return undefined;
  const decoded = (part: string | undefined) => (part ? decode(part) : undefined);
  return {
    dialect: dialect.toLowerCase(),
    username: decoded(username),
    password: decoded(password),
    host: ipv6 ?? decoded(host),
    port: port || undefined,
    database: decoded(database),
    query: new URLSearchParams(query),
  };
}

/** As written and as decoded: the password, and settings such as `sslpassword`, or `PWD` inside `odbc_connect`. */
export function secretsIn(url: string): string[] {
  const [, , , password, , , , , query = ''] = PARTS.exec(url) ?? [];
  const valuesIn = (text: string, value: string) =>
    [...text.matchAll(new RegExp(SECRET_SETTING.source + value, 'gi'))].map(([, a, b]) => a ?? b ?? '');
  const settings = [...new URLSearchParams(query)];
  return [
    ...(password ? [password, decode(password)] : []),
    ...valuesIn(query, '([^&]+)'),
    ...settings.flatMap(([key, value]) => (SECRET_SETTING.test(`${key.toLowerCase()}=`) ? value : [])),
    ...settings.flatMap(([, value]) => valuesIn(value, '(?:\\{((?:[^}]|\\}\\})*)\\}|([^;]+))')),
  ];
}
