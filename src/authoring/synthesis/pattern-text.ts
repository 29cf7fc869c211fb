// Makes text that a regular expression matches. Lookarounds are passed over, so the caller must test the result.
import { type AST, RegExpParser } from '@eslint-community/regexpp';
import type { Pattern } from '../../steps/schema/python-pattern.js';
import { type Choose, oneAmong } from './choose.js';

/** Bounds the work for a pattern such as `(a{1000}){1000}`. */
const MOST_REPEATS = 10_000;
/** A class takes its characters from the first of these ranges in which it has any. */
const ALPHABETS = [/[0-9A-Za-z]/, / /, /[!-~]/, /[\p{L}\p{N}]/u, /[^\p{Cs}]/u];

interface Making {
  readonly choose: Choose;
  /** How often an open-ended part may repeat, beyond what it must. */
  readonly stretch: number;
  readonly groups: Map<AST.Node, string>;
  repeatsLeft: number;
}

type Part = (making: Making) => string;

export function patternText({ source, flags }: Pattern): (choose: Choose, stretch: number) => string {
  // Python's `$` allows a last line break, which nobody wants.
  const trimmed = source.replaceAll('\\n?$', '$$');
  const whole = partOf(new RegExpParser().parsePattern(trimmed, 0, undefined, { unicode: true }), flags);
  const shortest = { choose: () => 0, stretch: 0, groups: new Map(), repeatsLeft: MOST_REPEATS };
  whole(shortest);
  // Any text will do for the validator to fault.
  if (shortest.repeatsLeft < 0) return () => 'x';
  return (choose, stretch) => whole({ choose, stretch, groups: new Map(), repeatsLeft: MOST_REPEATS });
}

function partOf(node: AST.Pattern | AST.Element, flags: string): Part {
  if (node.type === 'Assertion') return () => '';
  if (node.type === 'Quantifier') return repeated(partOf(node.element, flags), node);
  if (node.type === 'Backreference')
    return ({ groups }) =>
      [node.resolved]
        .flat()
        .map((group) => groups.get(group) ?? '')
        .join('');
  if ('alternatives' in node) {
    const branches = node.alternatives.map(({ elements }) => elements.map((each) => partOf(each, flags)));
    return (making) => {
      const text = (oneAmong(branches, making.choose) ?? []).map((part) => part(making)).join('');
      making.groups.set(node, text);
      return text;
    };
  }
  if (!/^[\\[]/.test(node.raw)) return () => node.raw;
  const characters = charactersOf(new RegExp(node.raw, flags));
  return ({ choose }) => oneAmong(characters, choose) ?? '';
}

function repeated(part: Part, { min, max }: AST.Quantifier): Part {
  return (making) => {
    const extra = Math.min(max - min, Math.max(making.stretch, max === Infinity ? 0 : 1));
    let text = '';
    for (let left = min + making.choose(extra + 1); left > 0 && making.repeatsLeft-- > 0; left--)
      text += part(making);
    return text;
  };
}

function charactersOf(set: RegExp): string[] {
  for (const end of [0x80, 0x10000, 0x20000]) {
    const members = Array.from({ length: end }, (_, code) => String.fromCodePoint(code)).filter((character) =>
      set.test(character),
    );
    const alphabet = ALPHABETS.find((candidate) => members.some((character) => candidate.test(character)));
    if (alphabet) return members.filter((character) => alphabet.test(character));
  }
  return [];
}
