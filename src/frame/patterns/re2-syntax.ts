// JavaScript's regular expressions in the dialect of RE2, where that can mean the same.
import type { AST } from '@eslint-community/regexpp';
import { parsePattern } from './parse.js';

const SPACES =
  '\\t-\\r \\x{a0}\\x{1680}\\x{2000}-\\x{200a}\\x{2028}\\x{2029}\\x{202f}\\x{205f}\\x{3000}\\x{feff}';
const NOT_SPACES =
  '\\x00-\\x08\\x0e-\\x1f!-\\x{9f}\\x{a1}-\\x{167f}\\x{1681}-\\x{1fff}\\x{200b}-\\x{2027}\\x{202a}-\\x{202e}' +
  '\\x{2030}-\\x{205e}\\x{2060}-\\x{2fff}\\x{3001}-\\x{fefe}\\x{ff00}-\\x{10ffff}';
const EVERYTHING = '\\x00-\\x{10ffff}';
const MAX_REPEATS = 1000;

interface Part {
  readonly pattern: string;
  readonly groups: number;
  readonly matchesNothing: boolean;
  /** Whether the two dialects also agree on which text matches, and on what each group holds. */
  readonly capturesAlike: boolean;
  /** The largest product of nested counts. */
  readonly repeats: number;
}

export interface Translation extends Part {
  /** Of each group, in order. */
  readonly names: readonly (string | null)[];
}

type Refuse = (what: string) => never;

/** `assertions` has RE2's spelling of lookarounds that the caller knows it for. */
export function toRe2(
  expression: RegExp,
  refuse: Refuse,
  assertions: ReadonlyMap<string, string> = new Map(),
): Translation {
  const names: (string | null)[] = [];
  if (!expression.unicode) refuse('syntax that the flag u forbids');

  function alternativesOf({ alternatives }: AST.Pattern | AST.Group | AST.CapturingGroup): Part {
    const parts = alternatives.map(({ elements }) => joined(elements.map(partOf), ''));
    // RE2 merges alternatives of one character each, and then mistakes [Aa]. The empty group keeps them apart.
    return { ...joined(parts, '(?:)|'), matchesNothing: parts.some((part) => part.matchesNothing) };
  }

  function partOf(node: AST.Element): Part {
    if (node.type === 'Quantifier') return repeated(node, partOf(node.element), refuse);
    const assertion = assertions.get(node.raw);
    if (assertion !== undefined || (node.type !== 'Group' && node.type !== 'CapturingGroup')) {
      const pattern = assertion ?? atomOf(node, expression, refuse);
      return {
        pattern,
        groups: 0,
        repeats: 1,
        capturesAlike: true,
        matchesNothing: assertion !== undefined || node.type === 'Assertion',
      };
    }
    if (node.type === 'Group' && node.modifiers) refuse('flags for one group');
    if (node.type === 'CapturingGroup') names.push(node.name);
    const inner = alternativesOf(node);
    if (node.type === 'Group') return { ...inner, pattern: `(?:${inner.pattern})` };
    return { ...inner, pattern: `(${inner.pattern})`, groups: inner.groups + 1 };
  }

  const whole = alternativesOf(parsePattern(expression));
  return { ...whole, names, pattern: (expression.ignoreCase ? '(?i)' : '') + whole.pattern };
}

function joined(parts: readonly Part[], separator: string): Part {
  return {
    pattern: parts.map(({ pattern }) => pattern).join(separator),
    groups: parts.reduce((sum, { groups }) => sum + groups, 0),
    repeats: parts.reduce((most, { repeats }) => Math.max(most, repeats), 1),
    capturesAlike: parts.every((part) => part.capturesAlike),
    matchesNothing: parts.every((part) => part.matchesNothing),
  };
}

function repeated({ raw, element, min, max }: AST.Quantifier, part: Part, refuse: Refuse): Part {
  const quantifier = raw.slice(element.raw.length).replace(/\d+/g, (count) => String(Number(count)));
  const repeats = part.repeats * Math.max(1, max === Infinity ? min : max);
  if (repeats > MAX_REPEATS) refuse(`more than ${MAX_REPEATS} repeats`);
  // JavaScript forgets inner groups at each repeat, and never repeats what matched the empty text.
  const forgets = part.groups > Number(element.type === 'CapturingGroup') && !quantifier.startsWith('?');
  return {
    pattern: part.pattern + quantifier,
    groups: part.groups,
    repeats,
    capturesAlike: part.capturesAlike && !part.matchesNothing && !forgets,
    matchesNothing: part.matchesNothing || min === 0,
  };
}

function atomOf(node: AST.Element, { multiline, dotAll, ignoreCase }: RegExp, refuse: Refuse): string {
  const { raw } = node;
  if (node.type === 'Backreference') refuse('a backreference');
  if (node.type === 'Assertion' && 'alternatives' in node) refuse('a lookahead or lookbehind');
  // The dialects fold and negate in opposite orders.
  if (ignoreCase && raw.includes('\\P{')) refuse("JavaScript's \\P with the flag i");
  if (raw === '.') return dotAll ? '(?s:.)' : '[^\\n\\r\\x{2028}\\x{2029}]';
  if (raw === '^' || raw === '$') return multiline ? refuse("JavaScript's line ends") : raw;
  if (raw === '\\b') return raw;
  if (raw === '\\s' || raw === '\\S') return `[${raw === '\\S' ? '^' : ''}${SPACES}]`;
  if (node.type !== 'CharacterClass') return memberOf(node, refuse);
  if (node.elements.length === 0) return `[${node.negate ? '' : '^'}${EVERYTHING}]`;
  return `[${node.negate ? '^' : ''}${node.elements.map((member) => memberOf(member, refuse)).join('')}]`;
}

/** One character, or a class of them, as it is written between brackets. */
function memberOf(node: AST.Node, refuse: Refuse): string {
  if (node.type === 'CharacterClassRange')
    return `${memberOf(node.min, refuse)}-${memberOf(node.max, refuse)}`;
  // RE2 knows the general categories by their short names, but for Cn, and so for C.
  if (/^\\(?:[dDwWtnvfr]|[pP]\{(?:[LMNPSZ][a-z]?|C[cf])\})$/.test(node.raw)) return node.raw;
  if (node.raw === '\\s') return SPACES;
  if (node.raw === '\\S') return NOT_SPACES;
  if (node.type !== 'Character') refuse(`JavaScript's ${node.raw}`);
  if (node.value >= 0xd800 && node.value <= 0xdfff) refuse('half a character');
  const character = String.fromCodePoint(node.value);
  if (/[\w ]/.test(character)) return character;
  return /[!-~]/.test(character) ? `\\${character}` : `\\x{${node.value.toString(16)}}`;
}
