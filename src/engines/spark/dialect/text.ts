import type { CallSite, SqlFunction } from '../../sql/dialect.js';
import { plain } from '../../sql/spellings/standard.js';
import { clamped, hmacKeys, SPACES, standardTextFunctions } from '../../sql/spellings/text.js';
import { float, text } from './literals.js';

/** Spark's own `trim` strips only U+0020. */
export function trimmed(value: string): string {
  return `btrim(${value}, ${text(SPACES)})`;
}

/** With no collation, Spark goes by the server's language, such as Turkish, for text that is not ASCII. */
function inCase(name: string): SqlFunction {
  return ({ named }, sql) => {
    const value = named(sql);
    const inAnyLanguage = `collate(${name}(collate(${value}, 'UNICODE')), 'UTF8_BINARY')`;
    return `CASE WHEN octet_length(${value}) = length(${value}) THEN ${name}(${value}) ELSE ${inAnyLanguage} END`;
  };
}

export function hmac(site: CallSite, value: string): string {
  const { outer, inner } = hmacKeys(site);
  return `sha2(${outer} || unhex(sha2(${inner} || ${value}::BINARY, 256)), 256)`;
}

export const textFunctions = {
  ...standardTextFunctions,
  lower: inCase('lower'),
  upper: inCase('upper'),
  trim: (_, value) => trimmed(value),
  length: (_, value) => `length(${value})::BIGINT`,
  substring: (site, value, start, length) =>
    `substring(${value}, ${clamped(site, 1, start)} + 1, ${clamped(site, 2, length)})`,
  index_of: (_, value, part) => `(instr(${value}, ${part}) - 1L)`,
  starts_with: plain('startswith'),
  ends_with: plain('endswith'),
  hash_fraction: (_, value) => `(conv(left(sha2(${value}, 256), 13), 16, 10)::BIGINT / ${float(2 ** 52)})`,
} satisfies Record<string, SqlFunction>;
