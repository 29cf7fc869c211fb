// JavaScript's regular expressions in the dialect of RE2, where that can mean the same.
import { compilePattern } from '../../memory/patterns.js';
import { NotSql } from '../../sql/dialect.js';

const SPACES =
  '\\t-\\r \\x{a0}\\x{1680}\\x{2000}-\\x{200a}\\x{2028}\\x{2029}\\x{202f}\\x{205f}\\x{3000}\\x{feff}';
const NOT_SPACES =
  '\\x00-\\x08\\x0e-\\x1f!-\\x{9f}\\x{a1}-\\x{167f}\\x{1681}-\\x{1fff}\\x{200b}-\\x{2027}\\x{202a}-\\x{202e}' +
  '\\x{2030}-\\x{205e}\\x{2060}-\\x{2fff}\\x{3001}-\\x{fefe}\\x{ff00}-\\x{10ffff}';
const EVERYTHING = '\\x00-\\x{10ffff}';
const MAX_REPEATS = 1000;
/** Each takes up to 20 kB of the 8 MB in which RE2 compiles a pattern. */
const MAX_CATEGORIES = 200;

const ESCAPE = String.raw`\\(?:[upP]\{[^}]+\}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|.)`;
const TOKEN = String.raw`${ESCAPE}|\[(?:\\.|[^\]\\])*\]|\(\?(?:<?[=!]|<[^>]*>|.)|(?:[*+?]|\{[\d,]+\})\??|.`;

export interface Translation {
  readonly pattern: string;
  readonly groups: number;
  readonly matchesNothing: boolean;
  /** Whether the two dialects also agree on which text matches, and on what each group holds. */
  readonly capturesAlike: boolean;
}

/** A group that is being read. */
interface Group {
  /** Whether an earlier alternative, or this one up to its last atom, can match the empty text. */
  anyEmpty: boolean;
  emptySoFar: boolean;
  last?: Atom;
  repeats: number;
  hasCapture: boolean;
}

interface Atom {
  readonly empty: boolean;
  readonly repeats: number;
  readonly hasCapture: boolean;
}

export function translatePattern(source: string, flags: string): Translation {
  const expression = compilePattern(source, flags);
  const refuse = (what: string): never => {
    throw new NotSql(`the pattern /${source}/ has ${what}, which DuckDB's patterns lack`);
  };
  if (!expression.unicode) refuse('a loose spelling');
  const open: Group[] = [];
  let group = newGroup();
  let [pattern, groups, capturesAlike] = [expression.ignoreCase ? '(?i)' : '', 0, true];
  const push = (atom?: Atom): void => {
    group.emptySoFar &&= group.last?.empty ?? true;
    group.repeats = Math.max(group.repeats, group.last?.repeats ?? 1);
    group.hasCapture ||= group.last?.hasCapture ?? false;
    group.last = atom;
  };

  for (const token of expression.source.match(new RegExp(TOKEN, 'gsu')) ?? []) {
    if (token.startsWith('(')) {
      if (!/^\((?:\?:|\?<[^=!].*)?$/.test(token)) refuse('a lookahead or lookbehind');
      const captures = token !== '(?:';
      push();
      open.push(group);
      groups += Number(captures);
      pattern += captures ? '(' : token;
      group = newGroup();
      for (const outer of captures ? open : []) outer.hasCapture = true;
    } else if (token === ')' || token === '|') {
      push();
      const empty = group.anyEmpty || group.emptySoFar;
      const { repeats, hasCapture } = group;
      group = token === '|' ? { ...group, anyEmpty: empty, emptySoFar: true } : (open.pop() ?? group);
      if (token === ')') push({ empty, repeats, hasCapture });
      // RE2 merges alternatives of one character each, and then mistakes [Aa]. The empty group keeps them apart.
      pattern += token === '|' ? '(?:)|' : token;
    } else if (/^[*+?{]/.test(token) && group.last) {
      const counts = token.match(/\d+/g)?.map(Number) ?? [];
      const repeats = group.last.repeats * Math.max(1, ...counts);
      if (repeats > MAX_REPEATS) refuse(`more than ${MAX_REPEATS} repeats`);
      // JavaScript forgets inner groups at each repeat, and never repeats what matched the empty text.
      if (group.last.empty || (group.last.hasCapture && !token.startsWith('?'))) capturesAlike = false;
      group.last = {
        ...group.last,
        repeats,
        empty: group.last.empty || /^[*?]/.test(token) || counts[0] === 0,
      };
      pattern += token.replace(/\d+/g, (count) => String(Number(count)));
    } else {
      push({ empty: ['^', '$', '\\b'].includes(token), repeats: 1, hasCapture: false });
      pattern += atomOf(token, expression, refuse);
    }
  }
  push();
  if ((pattern.match(/\\p\{/gi)?.length ?? 0) * group.repeats > MAX_CATEGORIES)
    refuse(`more than ${MAX_CATEGORIES} repeats of a category`);
  return { pattern, groups, capturesAlike, matchesNothing: group.anyEmpty || group.emptySoFar };
}

function newGroup(): Group {
  return { anyEmpty: false, emptySoFar: true, repeats: 1, hasCapture: false };
}

function atomOf(
  token: string,
  { multiline, dotAll, ignoreCase }: RegExp,
  refuse: (what: string) => never,
): string {
  // The dialects fold and negate in opposite orders.
  if (ignoreCase && token.includes('\\P{')) refuse("JavaScript's \\P with the flag i");
  if (token === '.') return dotAll ? '(?s:.)' : '[^\\n\\r\\x{2028}\\x{2029}]';
  if (token === '^' || token === '$') return multiline ? refuse("JavaScript's line ends") : token;
  if (token === '\\b') return token;
  if (token === '\\s' || token === '\\S') return `[${token === '\\S' ? '^' : ''}${SPACES}]`;
  if (token === '[]' || token === '[^]') return `[${token === '[]' ? '^' : ''}${EVERYTHING}]`;
  if (!token.startsWith('[')) return memberOf(token, refuse);
  const negation = token.startsWith('[^') ? '^' : '';
  const members = token.slice(1 + negation.length, -1).match(new RegExp(`${ESCAPE}|.`, 'gsu')) ?? [];
  let rangeMayStart = false;
  let endsRange = false;
  const spelt = members.map((member, index) => {
    const isRange = member === '-' && rangeMayStart && index < members.length - 1;
    [rangeMayStart, endsRange] = [!isRange && !endsRange, isRange];
    return isRange ? '-' : memberOf(member, refuse);
  });
  return `[${negation}${spelt.join('')}]`;
}

/** One character, or a class of them, as it is spelt between brackets. */
function memberOf(token: string, refuse: (what: string) => never): string {
  if (/^\\[dDwWtnvfr]$/.test(token)) return token;
  // RE2 knows the general categories by their short names, but for Cn, and so for C.
  if (/^\\[pP]\{(?:[LMNPSZ][a-z]?|C[cf])\}$/.test(token)) return token;
  if (token === '\\s') return SPACES;
  if (token === '\\S') return NOT_SPACES;
  if (/^\\[1-9k]/.test(token)) refuse('a backreference');
  if (/^\\[BpP]/.test(token)) refuse(`JavaScript's ${token}`);
  const code = codeOf(token);
  if (code >= 0xd800 && code <= 0xdfff) refuse('half a character');
  const character = String.fromCodePoint(code);
  if (/[\w ]/.test(character)) return character;
  return /[!-~]/.test(character) ? `\\${character}` : `\\x{${code.toString(16)}}`;
}

function codeOf(token: string): number {
  if (/^\\[ux]/.test(token)) return Number.parseInt(token.replace(/^\\.\{?/, ''), 16);
  if (token.startsWith('\\c')) return token.charCodeAt(2) % 32;
  if (token === '\\0') return 0;
  if (token === '\\b') return 8;
  return token.codePointAt(token.startsWith('\\') ? 1 : 0) ?? 0;
}
