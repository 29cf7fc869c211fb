import { configurationError } from '../../../errors.js';
import { call, cast, column, type Expression, literal, summary } from '../../../frame/expression/tree.js';
import type { Frame } from '../../../frame/frame.js';
import type { Log } from '../../../log.js';
import { counted } from '../../../messages.js';
import { required, text } from '../../../yaml/option.js';
import { columnList, parseColumnList } from '../../column-list.js';
import { asWritten, formatNhsDigits, isRoundedBySpreadsheet, nhsDigits } from '../../uk/nhs-forms.js';
import { rejectGroupKeys } from '../group-keys.js';
import { declareTransformation, eachTableWithRows } from '../transformation.js';

export const pseudonymise = declareTransformation({
  id: 'pseudonymise',
  summary: 'Replaces values with their HMAC-SHA-256, under a key from the environment.',
  options: {
    columns: required(columnList, 'The columns to replace: names or selectors.'),
    key_env: required(text, 'The name of the environment variable that holds the key.'),
  },
  example: { columns: ['nhs_number'], key_env: 'PSEUDONYM_KEY' },
  prepare({ columns, key_env }) {
    const list = parseColumnList(columns);
    if (!list.hasSelectors && list.names.length === 0)
      throw configurationError('"columns" names no column', { at: ['columns'] });
    // The value is not repeated: it may be the key itself, put here by mistake.
    if (!/^[A-Za-z_]\w*$/.test(key_env)) {
      throw configurationError('"key_env" must be the name of an environment variable', {
        at: ['key_env'],
        hint: 'write a name such as PSEUDONYM_KEY, with no "$", and keep the key itself out of this file',
      });
    }
    const replace = (frame: Frame, key: string): Frame => {
      const names = list.of(frame);
      return rejectGroupKeys(frame, names).derive(names.map((name) => [name, pseudonym(column(name), key)]));
    };
    return eachTableWithRows(
      async (frame, { log }) => {
        const replaced = replace(frame, keyFrom(key_env, log));
        await warnOfLostDigits(frame, list.of(frame), log);
        return replaced;
      },
      (frame) => replace(frame, ''),
    );
  },
});

function keyFrom(variable: string, log: Log): string {
  const key = process.env[variable];
  if (typeof key === 'string' && key.trim() !== '') {
    // cmd.exe's `set` keeps these where sh drops them, so two colleagues would get different pseudonyms.
    if (/^\s|\s$|^(["']).*\1$/.test(key)) {
      log.warn({
        message: `the key in ${variable} has spaces or quotes around it, which change every pseudonym`,
        hint: `if they are not meant, set it again; in cmd.exe, write set "${variable}=…"`,
      });
    }
    return key;
  }
  throw configurationError(
    `the environment variable ${variable} is ${key === undefined ? 'not set' : 'empty'}`,
    {
      at: ['key_env'],
      hint: 'set it to a long random secret, the same for all the data whose pseudonyms must match',
    },
  );
}

/**
 * A patient keeps one pseudonym however the number was written or loaded, so nine digits are padded even in text: one
 * unparsed value turns a column of integers into text. Blanks stay, or they would all look like one person.
 */
function pseudonym(value: Expression, key: string): Expression {
  const written = asWritten(value);
  const trimmed = call('trim', written);
  const ofNine = call(
    'if',
    call('matches', trimmed, String.raw`^[1-9]\d{8}$`, ''),
    cast(trimmed, 'integer'),
    null,
  );
  const identity = call('coalesce', formatNhsDigits(call('coalesce', nhsDigits(value), ofNine)), written);
  const hashed = call('hmac_sha256', identity, { ...literal(key), secret: true });
  return call('if', call('equal', trimmed, ''), written, hashed);
}

async function warnOfLostDigits(frame: Frame, names: readonly string[], log: Log): Promise<void> {
  const counts = await frame.summarise(
    names.map((name) => summary('sum', isRoundedBySpreadsheet(column(name)))),
  );
  for (const [index, name] of names.entries()) {
    const count = Number(counts[index]);
    if (count === 0) continue;
    log.warn({
      message: `column "${name}" has ${counted(count, 'value')} that a spreadsheet rounded, so different people may share a pseudonym`,
      hint: 'export the column again as text, or quarantine those rows with the nhs_number check first',
    });
  }
}
