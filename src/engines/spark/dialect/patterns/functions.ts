import type { Typed } from '../../../../frame/expression/tree.js';
import { compilePattern } from '../../../../frame/patterns/compile.js';
import { constantAt } from '../../../memory/scalar.js';
import { type CallSite, NotSql, type SqlFunction } from '../../../sql/dialect.js';
import { literal, text } from '../literals.js';
import { isBounded } from './backtracking.js';
import { type JavaPattern, MARK, toJava } from './java-syntax.js';
import { ancestorsOf, isOptional, mayBeEmpty } from './shape.js';

/** A class such as `\p{L}` takes thousands of characters, which would fill the screen in `explain`. */
const MAX_SHOWN = 1000;

const SKIPPED = '(?s:.*?)';
/** After an empty match Java moves on by half a character. */
const AT_CHARACTER = String.raw`(?![\x{dc00}-\x{dfff}])`;

function patternText({ redact }: CallSite, pattern: string): string {
  return pattern.length > MAX_SHOWN ? redact(text(pattern)) : text(pattern);
}

function translated(args: readonly Typed[], marked?: number): JavaPattern {
  const source = String(constantAt(args, 1));
  const expression = compilePattern(source, String(constantAt(args, 2)));
  const java = toJava(
    expression,
    (what) => {
      throw new NotSql(`the pattern /${source}/ has ${what}, which Spark cannot match as JavaScript does`);
    },
    marked,
  );
  if (isBounded(java.parsed, expression)) return java;
  throw new NotSql(`the pattern /${source}/ might backtrack too far on Spark, where nothing can stop it`);
}

/** The two keep different text for a group that is repeated, or that lies in an assertion. Group 0 is the match. */
function requireAlike(args: readonly Typed[], { groups, findsAlike }: JavaPattern, group: number): void {
  const node = groups[group - 1];
  const differs = (node ? ancestorsOf(node) : []).some(
    (outer) => outer.type === 'Assertion' || (outer.type === 'Quantifier' && outer.max !== 1),
  );
  if (differs || !findsAlike)
    throw new NotSql(`Spark may find other text than JavaScript for the pattern /${constantAt(args, 1)}/`);
}

function extract(site: CallSite, sql: string): string {
  const java = translated(site.args);
  const group = Number(constantAt(site.args, 3));
  const node = group === 0 ? java.parsed : java.groups[group - 1];
  if (!node) return literal(null, 'string');
  requireAlike(site.args, java, group);
  const found = (value: string): string =>
    `regexp_extract(${value}, ${patternText(site, java.pattern)}, ${group})`;
  // Spark gives the empty text both for no match and for a group that takes no part.
  if (!mayBeEmpty(node)) return `nullif(${found(sql)}, '')`;
  const value = site.named(sql);
  // A reference to a group fails unless that took part.
  const takesPart = isOptional(node)
    ? `^(?>${SKIPPED}(?:${translated(site.args, group).pattern}))\\k<${MARK}>`
    : java.pattern;
  return `CASE WHEN ${value} RLIKE ${patternText(site, takesPart)} THEN ${found(value)} END`;
}

/** `numberOf` gives Java's number for a group. A digit of the text is escaped, so as not to lengthen such a number. */
function replacementOf(
  replacement: string,
  { groups }: JavaPattern,
  numberOf: (group: number) => number,
): string {
  return replacement.replace(/\$(?:[$&`']|<[^>]*>|\d\d?)|[\\$\d]/g, (token) => {
    if (token.length === 1 || token === '$$') return `\\${token[0]}`;
    if (token === '$&') return `$${numberOf(0)}`;
    const group = Number(token.slice(1)) || groups.findIndex(({ name }) => token === `$<${name}>`) + 1;
    if (group < 1 || group > groups.length) throw new NotSql(`Spark's replacements lack "${token}"`);
    return `$${numberOf(group)}`;
  });
}

function replace(site: CallSite, value: string): string {
  const { args } = site;
  const java = translated(args);
  const isGlobal = String(constantAt(args, 2)).includes('g');
  requireAlike(args, java, 0);
  const replacement = replacementOf(String(constantAt(args, 3)), java, (group) => {
    requireAlike(args, java, group);
    return isGlobal ? group : group + 2;
  });
  const each = mayBeEmpty(java.parsed) ? `${AT_CHARACTER}(?:${java.pattern})` : java.pattern;
  // Spark replaces every match, and there is only one of a pattern that starts with all that comes before.
  const [pattern, kept] = isGlobal ? [each, ''] : [`^(${SKIPPED})(${java.pattern})`, '$1'];
  return `regexp_replace(${value}, ${patternText(site, pattern)}, ${text(kept + replacement)})`;
}

export const patternFunctions = {
  matches: (site, value) => `(${value} RLIKE ${patternText(site, translated(site.args).pattern)})`,
  regex_extract: extract,
  regex_replace: replace,
} satisfies Record<string, SqlFunction>;
