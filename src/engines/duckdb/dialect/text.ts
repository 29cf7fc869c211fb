import type { Typed } from '../../../frame/expression/tree.js';
import { constantAt } from '../../memory/scalar.js';
import { type CallSite, NotSql, type SqlFunction } from '../../sql/dialect.js';
import { plain } from '../../sql/spellings/standard.js';
import { clamped, hmacKeys, standardTextFunctions } from '../../sql/spellings/text.js';
import { patternBarrier } from '../optimiser.js';
import { text } from './literals.js';
import { type Translation, translatePattern } from './re2-patterns.js';

function patternOf(args: readonly Typed[]): Translation {
  return translatePattern(String(constantAt(args, 1)), String(constantAt(args, 2)));
}

/** With the flag i, "ſ" and the kelvin sign are part of a word to JavaScript's \b, but not to DuckDB's. */
const FOLDS_WORDS = /^\(\?i\).*\\b/;

function matching(value: string, pattern: string): string {
  const folded = FOLDS_WORDS.test(pattern) ? `replace(replace(${value}, 'ſ', 's'), '\u212a', 'k')` : value;
  return `regexp_matches(${folded}, ${text(patternBarrier(pattern))})`;
}

function capturingPatternOf(args: readonly Typed[], global = false): Translation {
  const translation = patternOf(args);
  const { pattern, capturesAlike, matchesNothing } = translation;
  if (capturesAlike && !(global && matchesNothing) && !FOLDS_WORDS.test(pattern)) return translation;
  throw new NotSql(`DuckDB may find other text than JavaScript for the pattern /${constantAt(args, 1)}/`);
}

function replacementOf(replacement: string, groups: number): string {
  return replacement.replace(/\\|\$(?:[$&`'<]|\d\d?)/g, (token) => {
    if (token === '\\') return '\\\\';
    if (token === '$$') return '$';
    if (token === '$&') return '\\0';
    if (/^\$[1-9]$/.test(token) && Number(token[1]) <= groups) return `\\${token[1]}`;
    throw new NotSql(`DuckDB's replacements lack "${token}"`);
  });
}

function hmac(site: CallSite, value: string): string {
  const { outer, inner } = hmacKeys(site);
  return `sha256(${outer} || unhex(sha256(${inner} || encode(${value}))))`;
}

export const textFunctions = {
  ...standardTextFunctions,
  lower: ({ named }, value) => `full_lower(${named(value)})`,
  upper: ({ named }, value) => `full_upper(${named(value)})`,
  trim: ({ named }, value) => `trim_spaces(${named(value)})`,
  length: plain('length'),
  substring: (site, value, start, length) =>
    `substring(${value}, ${clamped(site, 1, start)} + 1, ${clamped(site, 2, length)})`,
  index_of: (_, value, part) => `(strpos(${value}, ${part}) - 1)`,
  starts_with: plain('starts_with'),
  ends_with: plain('ends_with'),
  matches: ({ args }, value) => matching(value, patternOf(args).pattern),
  regex_replace({ args }, value) {
    const global = String(constantAt(args, 2)).includes('g');
    const { pattern, groups } = capturingPatternOf(args, global);
    const replacement = replacementOf(String(constantAt(args, 3)), groups);
    return `regexp_replace(${value}, ${text(pattern)}, ${text(replacement)}${global ? ", 'g'" : ''})`;
  },
  regex_extract({ args, named }, sql) {
    const { pattern, groups } = capturingPatternOf(args);
    const [value, group] = [named(sql), Number(constantAt(args, 3))];
    if (group > 9) throw new NotSql('DuckDB extracts only the first 9 groups of a pattern');
    if (group < 0 || group > groups) return 'NULL::VARCHAR';
    // Only the list of all matches tells a group that is empty from one that took no part.
    const found =
      group === 0
        ? `regexp_extract(${value}, ${text(pattern)})`
        : `regexp_extract_all(${value}, ${text(pattern)}, ${group})[1]`;
    return `CASE WHEN ${matching(value, pattern)} THEN ${found} END`;
  },
  hash_fraction: (_, value) => `(('0x' || sha256(${value})[:13])::BIGINT / ${2 ** 52})`,
  hmac_sha256: hmac,
} satisfies Record<string, SqlFunction>;
