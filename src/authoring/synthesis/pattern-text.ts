// Makes text that a regular expression matches. Lookarounds are passed over, so the caller must test the result.
import type { Pattern } from '../../steps/schema/python-pattern.js';
import { type Choose, oneAmong } from './choose.js';

/** Bounds the work for a pattern such as `(a{1000}){1000}`. */
const MOST_REPEATS = 10_000;
const TOKEN =
  /\\(?:[pPu]\{[^}]*\}|k<[^>]*>|x[\da-f]{2}|u[\da-f]{4}|\d+|c.|.)|\[(?:\\.|[^\]\\])*\]|\((?:\?(?:<?[=!]|<\w+>|:))?|(?:[*+?]|\{\d+(?:,\d*)?\})\??|./gisu;
/** A class takes its characters from the first of these ranges in which it has any. */
const ALPHABETS = [/[0-9A-Za-z]/, / /, /[!-~]/, /[\p{L}\p{N}]/u, /[^\p{Cs}]/u];

interface Making {
  readonly choose: Choose;
  /** How often an open-ended part may repeat, beyond what it must. */
  readonly stretch: number;
  readonly groups: Map<string, string>;
  repeatsLeft: number;
}

type Part = (making: Making) => string;

export function patternText({ source, flags }: Pattern): (choose: Choose, stretch: number) => string {
  // Python's `$` allows a last line break, which nobody wants.
  const tokens = (source.replaceAll('\\n?$', '$$').match(TOKEN) ?? []).reverse();
  let groupCount = 0;

  function alternatives(): Part {
    const branches: Part[][] = [[]];
    for (let token = tokens.pop(); token !== undefined && token !== ')'; token = tokens.pop()) {
      if (token === '|') branches.push([]);
      else branches.at(-1)?.push(repeated(token.startsWith('(') ? group(token) : single(token, flags)));
    }
    return (making) => (oneAmong(branches, making.choose) ?? []).map((part) => part(making)).join('');
  }

  function group(opening: string): Part {
    const [, name] = /<(\w+)>/.exec(opening) ?? [];
    const names = opening === '(' || name ? [String(++groupCount), name ?? ''] : [];
    const inner = alternatives();
    if (/[=!]$/.test(opening)) return () => '';
    return (making) => {
      const text = inner(making);
      for (const key of names) making.groups.set(key, text);
      return text;
    };
  }

  function repeated(part: Part): Part {
    if (!/^[*+?{]/.test(tokens.at(-1) ?? '')) return part;
    const [least, most] = countsOf(tokens.pop() ?? '');
    return (making) => {
      const extra = Math.min(most - least, Math.max(making.stretch, most === Infinity ? 0 : 1));
      let text = '';
      for (let left = least + making.choose(extra + 1); left > 0 && making.repeatsLeft-- > 0; left--)
        text += part(making);
      return text;
    };
  }

  const whole = alternatives();
  const shortest = { choose: () => 0, stretch: 0, groups: new Map(), repeatsLeft: MOST_REPEATS };
  whole(shortest);
  // Any text will do for the validator to fault.
  if (shortest.repeatsLeft < 0) return () => 'x';
  return (choose, stretch) => whole({ choose, stretch, groups: new Map(), repeatsLeft: MOST_REPEATS });
}

function countsOf(quantifier: string): [least: number, most: number] {
  const [, least, comma, most] = /^\{(\d+)(,?)(\d*)/.exec(quantifier) ?? [];
  if (least !== undefined) return [Number(least), Number(comma ? most || Infinity : least)];
  return [quantifier.startsWith('+') ? 1 : 0, quantifier.startsWith('?') ? 1 : Infinity];
}

function single(token: string, flags: string): Part {
  if (/^(?:[$^]|\\[bB])$/.test(token)) return () => '';
  const [, name, number] = /^\\(?:k<(.*)>|([1-9]\d*))$/.exec(token) ?? [];
  const reference = name ?? number;
  if (reference !== undefined) return ({ groups }) => groups.get(reference) ?? '';
  if (!/^[\\[]/.test(token)) return () => token;
  const characters = charactersOf(new RegExp(token, flags));
  return ({ choose }) => oneAmong(characters, choose) ?? '';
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
