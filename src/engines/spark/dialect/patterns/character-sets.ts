// The characters that a part of a pattern matches. JavaScript itself is asked, since Java has other classes, other
// rules of case, and another version of Unicode.
import type { AST } from '@eslint-community/regexpp';

type Range = readonly [first: number, last: number];

/** Code points, in order, with a gap between each range and the next. */
export type CharacterSet = readonly Range[];

export type Atom = AST.Character | AST.CharacterClass | AST.CharacterSet | AST.ExpressionCharacterClass;

export const LAST_CODE_POINT = 0x10ffff;
const FIRST_SURROGATE = 0xd800;
const SURROGATES = 0x800;
const FIRST_PAIR = 0x10000;

const known = new Map<string, CharacterSet>();
let everyCharacter: string | undefined;

/** Of the text that has every character in turn, and no half of one. */
function codePointAt(index: number): number {
  if (index < FIRST_SURROGATE) return index;
  const pairsStart = FIRST_PAIR - SURROGATES;
  return index < pairsStart ? index + SURROGATES : FIRST_PAIR + Math.floor((index - pairsStart) / 2);
}

function allCharacters(): string {
  const blocks = Array.from({ length: (LAST_CODE_POINT + 1) / SURROGATES }, (_, block) => block * SURROGATES);
  return blocks
    .filter((start) => start !== FIRST_SURROGATE)
    .map((start) => String.fromCodePoint(...Array.from({ length: SURROGATES }, (_, at) => start + at)))
    .join('');
}

/** `source` matches one character, under the flags of `expression`. */
export function charactersMatching(source: string, { flags }: RegExp): CharacterSet {
  const runs = new RegExp(`(?:${source}){1,4096}`, `${flags.replace(/[^isu]/g, '')}g`);
  let set = known.get(String(runs));
  if (set) return set;
  everyCharacter ??= allCharacters();
  set = union([
    Array.from(everyCharacter.matchAll(runs), ({ 0: run, index }) => [
      codePointAt(index),
      codePointAt(index + run.length) - 1,
    ]),
  ]);
  known.set(String(runs), set);
  return set;
}

export function charactersOf(atom: Atom, expression: RegExp): CharacterSet {
  if (atom.type !== 'Character') return charactersMatching(atom.raw, expression);
  const character = String.fromCodePoint(atom.value);
  const hasCase = expression.ignoreCase && /[a-z\P{ASCII}]/iu.test(character);
  return hasCase ? charactersMatching(character, expression) : [[atom.value, atom.value]];
}

export function union(sets: readonly CharacterSet[]): CharacterSet {
  const merged: [number, number][] = [];
  for (const [first, last] of sets.flat().sort((a, b) => a[0] - b[0])) {
    const previous = merged.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else merged.push([first, last]);
  }
  return merged;
}

/** Whether no character is in two of them. */
export function areDisjoint(sets: readonly CharacterSet[]): boolean {
  const size = (ranges: CharacterSet): number =>
    ranges.reduce((sum, [first, last]) => sum + last - first + 1, 0);
  return size(union(sets)) === size(sets.flat());
}

/** Whether it has a character that takes two units of UTF-16, or half of one. */
export function hasPairs(set: CharacterSet): boolean {
  return set.some(([first, last]) => last >= FIRST_PAIR || first >> 11 === FIRST_SURROGATE >> 11);
}

/** Java tries the members of a class one by one, so a longer one is halved, again and again. */
const MAX_RANGES = 16;

/** In Java's syntax. */
export function javaClass(set: CharacterSet): string {
  const [[lowest, highest] = [0, -1]] = set;
  if (set.length === 1 && lowest === highest) return javaCharacter(lowest);
  if (set.length > MAX_RANGES) {
    const halves = [set.slice(0, set.length >> 1), set.slice(set.length >> 1)];
    const guarded = (half: CharacterSet): string =>
      `[${javaRange([half[0]?.[0] ?? 0, half.at(-1)?.[1] ?? 0])}&&${javaClass(half)}]`;
    return `[${halves.map(guarded).join('')}]`;
  }
  const others = complement(set);
  const isNegated = set.length === 0 || (others.length > 0 && others.length < set.length);
  return `[${isNegated ? '^' : ''}${(isNegated ? others : set).map(javaRange).join('')}]`;
}

function complement(set: CharacterSet): CharacterSet {
  const starts = [0, ...set.map(([, last]) => last + 1)];
  return starts
    .map((start, at): Range => [start, (set[at]?.[0] ?? LAST_CODE_POINT + 1) - 1])
    .filter(([first, last]) => first <= last);
}

function javaRange([first, last]: Range): string {
  return first === last ? javaCharacter(first) : `${javaCharacter(first)}-${javaCharacter(last)}`;
}

function javaCharacter(codePoint: number): string {
  const character = String.fromCodePoint(codePoint);
  if (/[\p{L}\p{N} _@,;%"'/~]/u.test(character)) return character;
  return /[!-~]/.test(character) ? `\\${character}` : `\\x{${codePoint.toString(16)}}`;
}
