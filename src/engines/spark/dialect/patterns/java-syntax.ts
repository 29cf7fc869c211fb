// JavaScript's regular expressions in Java's dialect, where that can mean the same.
import type { AST } from '@eslint-community/regexpp';
import { parsePattern } from '../../../../frame/patterns/parse.js';
import {
  type CharacterSet,
  charactersMatching,
  charactersOf,
  hasPairs,
  javaClass,
} from './character-sets.js';
import { ancestorsOf, isAnchored, isAtom, mayBeEmpty } from './shape.js';

export interface JavaPattern {
  /** Its groups keep their numbers. It is right only for a pattern that `isBounded`. */
  readonly pattern: string;
  readonly parsed: AST.Pattern;
  readonly groups: readonly AST.CapturingGroup[];
  /** Whether the two dialects also agree on which text matches, and not only on whether some does. */
  readonly findsAlike: boolean;
}

type Refuse = (what: string) => never;

// Java's stack grows with each repeat of a group, and with each optional one of a class.
const MAX_GROUP_REPEATS = 100;
const MAX_REPEATS = 1000;

const LINE_BREAK = String.raw`[\n\r\x{2028}\x{2029}]`;
/** It matches nothing. Java looks behind by whole characters only if the pattern has such a one after that. */
const WIDE_CHARACTER = '\u{10000}{0}';

/** The name of the empty group that follows group number `marked`. */
export const MARK = 'mark';

export function toJava(expression: RegExp, refuse: Refuse, marked?: number): JavaPattern {
  if (expression.flags.includes('v')) refuse('the flag v');
  const parsed = parsePattern(expression);
  const groups: AST.CapturingGroup[] = [];
  let findsAlike = true;
  let looksBehind = false;
  let negates = false;

  function alternativesOf({ alternatives }: { alternatives: readonly AST.Alternative[] }): string {
    return alternatives.map(({ elements }) => elements.map(partOf).join('')).join('|');
  }

  function classOf(set: CharacterSet): string {
    if (!expression.unicode && hasPairs(set)) refuse('syntax that the flag u forbids');
    return javaClass(set);
  }

  function partOf(node: AST.Element): string {
    if (isAtom(node)) return classOf(charactersOf(node, expression));
    if (node.type === 'Backreference') return refuse('a backreference');
    if (node.type === 'Assertion') return assertionOf(node);
    if (node.type === 'Quantifier') {
      // JavaScript does not count a repeat that matches the empty text, and Java stops at one.
      const isHollow = mayBeEmpty(node.element);
      if (isHollow && (node.max > 1 || node.element.type === 'Assertion'))
        refuse('a repeat of what may be empty');
      findsAlike &&= !isHollow;
      return repeated(node, partOf(node.element), refuse);
    }
    if (node.type === 'Group')
      return node.modifiers ? refuse('flags for one group') : `(?:${alternativesOf(node)})`;
    const mark = groups.push(node) === marked ? `(?<${MARK}>)` : '';
    return `(${alternativesOf(node)})${mark}`;
  }

  function assertionOf(node: AST.Assertion): string {
    if (node.kind === 'start') return expression.multiline ? `(?:^|(?<=${LINE_BREAK}))` : '^';
    if (node.kind === 'end') return expression.multiline ? `(?=${LINE_BREAK}|\\z)` : '\\z';
    if ('negate' in node) negates ||= node.negate;
    if ('alternatives' in node) {
      looksBehind ||= node.kind === 'lookbehind';
      return `(?${node.kind === 'lookbehind' ? '<' : ''}${node.negate ? '!' : '='}${alternativesOf(node)})`;
    }
    const word = classOf(charactersMatching('\\w', expression));
    const [afterWord, afterOther] = node.raw === '\\b' ? '!=' : '=!';
    return `(?:(?<=${word})(?${afterWord}${word})|(?<!${word})(?${afterOther}${word}))`;
  }

  const pattern = alternativesOf(parsed);
  // V8 may find that between the halves of a character.
  if (negates && parsed.alternatives.some((option) => mayBeEmpty(option) && !isAnchored(option)))
    refuse('only assertions to match');
  return { pattern: pattern + (looksBehind ? WIDE_CHARACTER : ''), parsed, groups, findsAlike };
}

function repeated(node: AST.Quantifier, part: string, refuse: Refuse): string {
  const { element, min, max, greedy } = node;
  const outer = ancestorsOf(node);
  if (outer.some((around) => around.type === 'Assertion' && around.kind === 'lookbehind')) {
    if (max === Infinity || !isAtom(element)) refuse('a lookbehind of no plain length');
  }
  const times = outer.reduce(
    (product, around) =>
      product * (around.type === 'Quantifier' && around.max < Infinity ? Math.max(1, around.max) : 1),
    1,
  );
  const limit = isAtom(element) ? MAX_REPEATS : MAX_GROUP_REPEATS;
  if (times * (max === Infinity ? min : max) > limit) refuse(`more than ${limit} repeats`);

  const unit = isAtom(element) ? part : `(?:${part})`;
  const lazy = greedy ? '' : '?';
  if (max < Infinity)
    return `${unit}${min === 0 && max === 1 ? '?' : min === max ? `{${min}}` : `{${min},${max}}`}${lazy}`;
  const many = ['*', '+'][min] ?? `{${min},}`;
  if (!isAtom(element)) return greedy ? `${unit}${many}+` : refuse('a lazy repeat of a group');
  // Only * and + need no stack for characters of mixed widths.
  return min > 1 ? `${unit}{${min}}${unit}*${lazy}` : unit + many + lazy;
}
