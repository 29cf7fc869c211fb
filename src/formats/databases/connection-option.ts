// `connection`, as `load` and `write` both take it.
import { configurationError, type KeyPath } from '../../errors.js';
import { secrets } from '../../secrets.js';
import { checkOptions } from '../../yaml/check-options.js';
import { childOf, type Mapping } from '../../yaml/mapping.js';
import { either, isMapping, object, required, text, type ValueOf } from '../../yaml/option.js';

export const connectionOption = required(
  either(text, object({ url_env: required(text, 'The environment variable that holds the URL.') })),
  "The database: the NAME of `db.NAME` in DVC's config, or `{url_env: VARIABLE}`.",
);

export type ConnectionSetting = ValueOf<typeof connectionOption>;

const PASSWORD_KEY = /^(?:password|passwd|pwd)$/i;
const HOW_TO_SET_UP =
  'run "dvc config db.NAME.url URL" and "dvc config --local db.NAME.password PASSWORD", and write "connection: NAME"';

/** The `connection` of the entry at `at`. Call it before any other check of the entry, whose message may quote a value. */
export function readConnection(entry: Mapping, at: KeyPath): ConnectionSetting {
  const { connection } = entry;
  const here = [...at, 'connection'];
  rejectPassword(entry, at);
  if (isMapping(connection)) rejectPassword(connection, here);
  const written = isMapping(connection) ? Object.values(connection) : [connection];
  const url = written.flat().find((value) => typeof value === 'string' && /[:=@]/.test(value));
  if (url !== undefined || childOf(connection, 'url') !== undefined) {
    if (url !== undefined) secrets.getStore()?.hide(String(url));
    throw configurationError('"connection" takes a name, not a URL: a password must not be kept in Git', {
      hint: HOW_TO_SET_UP,
      at: here,
    });
  }
  return checkOptions(connectionOption, connection, here);
}

/** For messages. */
export function connectionName(setting: ConnectionSetting): string {
  return typeof setting === 'string' ? setting : setting.url_env;
}

function rejectPassword(mapping: Mapping, at: KeyPath): void {
  const key = Object.keys(mapping).find((each) => PASSWORD_KEY.test(each));
  if (key === undefined) return;
  secrets.getStore()?.hide(String(mapping[key]));
  throw configurationError('a password must not be in the params file, which is kept in Git', {
    hint: HOW_TO_SET_UP,
    at: [...at, key],
  });
}
