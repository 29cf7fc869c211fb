// Functions that DuckDB lacks. A macro repeats its argument, so give it a column.

import { ISO_TIME } from '../../../frame/expression/time.js';
import { SPACES } from '../../sql/spellings/text.js';
import { text } from './literals.js';
import { translatePattern } from './re2-patterns.js';
import { zoneMacrosFor } from './zones.js';

const CASED = '\\p{Lu}\\p{Ll}\\p{Lt}ªºⅠ-ⅿⒶ-ⓩ🄰-🅉🅐-🅩🅰-🆉';
const CASE_IGNORABLE = "\\p{Mn}\\p{Me}\\p{Cf}\\p{Lm}\\p{Sk}'.:·\u0387՟\u05f4‘’․‧︓﹒﹕＇．：";

/** Letters such as ß, whose capital is several letters. */
function expandingLetters(): string[] {
  const letters = Array.from({ length: 0xfc00 }, (_, code) => String.fromCharCode(code));
  return letters.filter((letter) => letter.toUpperCase().length > 1);
}

const macros: Readonly<Record<string, () => string>> = {
  trim_spaces: () =>
    `CASE WHEN regexp_full_match(x, '(?s)[!-~](.*[!-~])?') THEN x ELSE trim(x, ${text(SPACES)}) END`,
  full_upper() {
    const letters = expandingLetters();
    const capitals = letters.map((letter) => `${text(letter)}: ${text(letter.toUpperCase())}`);
    const each = `list_transform(string_split(x, ''), lambda c: coalesce(MAP {${capitals.join(', ')}}[c], upper(c)))`;
    return `CASE WHEN strlen(x) = length(x) OR NOT regexp_matches(x, '[${letters.join('')}]') THEN upper(x) ELSE array_to_string(${each}, '') END`;
  },
  full_lower() {
    const finalSigma = `([${CASED}][${CASE_IGNORABLE}]*)Σ([${CASE_IGNORABLE}]*(?:$|[^${CASED}${CASE_IGNORABLE}]))`;
    const special = `replace(regexp_replace(x, ${text(finalSigma)}, '\\1ς\\2', 'g'), 'İ', 'i\u0307')`;
    return `lower(CASE WHEN strlen(x) = length(x) THEN x ELSE ${special} END)`;
  },
  /** JSON's floats differ from JavaScript's only in "1.0", "-0.0", "1e21" and "Infinity". */
  float_text: () => `CASE
    WHEN x <> trunc(x) THEN to_json(x)::VARCHAR
    WHEN abs(x) < 1e15 THEN x::BIGINT::VARCHAR
    WHEN isinf(x) THEN x::VARCHAR
    ELSE replace(regexp_replace(to_json(x)::VARCHAR, '\\.0$', ''), 'e', 'e+') END`,
  /** In a CSV file, a float past 2^53 has an exponent, so that it is not read back as an integer. */
  float_field: () => `CASE
    WHEN x <> trunc(x) THEN to_json(x)::VARCHAR
    WHEN abs(x) < ${2 ** 53} THEN x::BIGINT::VARCHAR
    WHEN abs(x) >= 1e16 THEN x::VARCHAR
    ELSE regexp_replace(x::BIGINT::VARCHAR, '^(-?\\d)(\\d*?)0*$', '\\1.\\2e+15') END`,
  /** DuckDB writes the year 0 as "0001 (BC)". */
  date_text: () =>
    `CASE WHEN x < '0001-01-01'::DATE THEN printf('%s%04d', CASE WHEN year(x) < 0 THEN '-' ELSE '' END, abs(year(x))) || strftime(x, '-%m-%d') ELSE x::VARCHAR END`,
  clock_text: () => `CASE
    WHEN epoch_us(x) % 1000000 = 0 THEN strftime(x, 'T%H:%M:%S')
    WHEN epoch_us(x) % 1000 = 0 THEN strftime(x, 'T%H:%M:%S.%g')
    ELSE strftime(x, 'T%H:%M:%S.%f') END`,
  /** "Z", "+01", "-0130" and the like. */
  offset_minutes: () => `CASE WHEN x[1] IN ('+', '-')
    THEN (x[1] || '1')::BIGINT * (x[2:3]::BIGINT * 60 + CASE WHEN length(x) > 3 THEN x[-2:]::BIGINT ELSE 0 END)
    ELSE 0 END`,
  iso_time: () => `CASE
    WHEN regexp_full_match(x, '\\d{4}-\\d\\d-\\d\\d([T ]([01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(\\.\\d{1,6})?)?') THEN TRY_CAST(x AS TIMESTAMP)
    WHEN regexp_matches(x, ${text(translatePattern(ISO_TIME.source, '').pattern)})
    THEN TRY_CAST(regexp_extract(x, '^.{16}[:.\\d]{0,10}') AS TIMESTAMP)
      - to_minutes(offset_minutes(regexp_extract(x[17:], '[+-].*'))) END`,
};

/** The statements that define the macros which some SQL calls. */
export function macrosFor(sql: string): [name: string, define: () => string][] {
  return [...Object.entries(macros), ...zoneMacrosFor(sql)].flatMap(([name, body]) =>
    sql.includes(`${name}(`) ? [[name, () => `CREATE MACRO ${name}(x) AS ${body()}`]] : [],
  );
}
