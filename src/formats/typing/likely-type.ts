// Finds what a column that stayed text looks like.
import type { Unparsed } from '../../frame/expression/types.js';
import { integerOf, type NumberStyle, numberNormaliser, numberStyles, Trait, traitsOf } from './numbers.js';
import type { TypingRules } from './rules.js';
import { hasShortYear, type TimeStyle, timeReader, timeStyles } from './times.js';
import { type Doubt, naValueTest, type Reading, Survey } from './type-inference.js';

/** A column's cells, or as many of them as are at hand. */
export interface Texts {
  readonly length: number;
  get(row: number): string | null;
  /** Where only a column's strays are at hand: what `sampleOf` and `settledReading` give for all of it. */
  readonly sample?: readonly string[];
  readonly settled?: Reading;
}

export interface Suspect {
  readonly looksLike: Unparsed['looksLike'];
  readonly fits: (text: string) => boolean;
  readonly number?: NumberStyle;
  readonly time?: TimeStyle;
  /** Whether most values are amounts such as `£9` or `5%`, which do not fit. */
  readonly hasSigns?: boolean;
}

const SAMPLE_SIZE = 200;
const AMOUNT = /^[-(]?(?:[£$€] ?-?\d[\d.,]*|\d[\d.,]* ?[£$€%])\)?$/;

/** Visits the first trimmed cell that is not missing in each stretch of `step` rows, until `visit` returns false. */
export function eachValue(
  texts: Texts,
  rules: TypingRules,
  step: number,
  visit: (text: string, row: number) => boolean,
): void {
  const isNaValue = naValueTest(rules);
  for (let row = 0; row < texts.length; ) {
    const text = texts.get(row)?.trim();
    const isValue = text && !isNaValue(text) && !rules.markers.includes(text);
    if (isValue && !visit(text, row)) return;
    row += isValue ? step - (row % step) : 1;
  }
}

/** An odd step does not fall in with rows that alternate. */
export function sampleStep(rowCount: number): number {
  return Math.floor(rowCount / SAMPLE_SIZE) | 1;
}

export function sampleOf(texts: Texts, rules: TypingRules): readonly string[] {
  if (texts.sample) return texts.sample;
  const sample: string[] = [];
  eachValue(texts, rules, sampleStep(texts.length), (text) => sample.push(text) > 0);
  return sample;
}

function numberSuspect(number: NumberStyle, accepts: (plain: string) => boolean): Suspect {
  const normalise = numberNormaliser(number);
  const fits = (text: string) => {
    const plain = normalise(text);
    return plain !== undefined && accepts(plain);
  };
  return { looksLike: 'number', number, fits };
}

export function suspectOf(
  sample: readonly string[],
  doubt: Doubt | undefined,
  rules: TypingRules,
): Suspect | undefined {
  if (doubt) return suspectOfDoubt(doubt, sample);
  return rules.wanted ? likeliest(sample, rules) : (majority(sample, rules) ?? amounts(sample, rules));
}

/** As text, £9 would be more than £10. */
function amounts(sample: readonly string[], rules: TypingRules): Suspect | undefined {
  const [style] = numberStyles(rules);
  if (!style || sample.filter((text) => AMOUNT.test(text)).length * 2 <= sample.length) return undefined;
  return { ...numberSuspect(style, () => true), hasSigns: true };
}

function suspectOfDoubt(doubt: Doubt, sample: readonly string[]): Suspect {
  if ('format' in doubt.style) {
    const read = timeReader(doubt.style);
    const isZoned = (text: string) => read(text)?.type === 'instant';
    const mostAreZoned = sample.filter(isZoned).length * 2 > sample.length;
    return { looksLike: 'date', time: doubt.style, fits: (text) => isZoned(text) === mostAreZoned };
  }
  const odd: Partial<Record<Doubt['about'], number>> = {
    exponents: Trait.bareExponent,
    shortened: Trait.shortened,
    digits: Trait.inexact,
  };
  return numberSuspect(doubt.style, (plain) => (traitsOf(plain) & (odd[doubt.about] ?? 0)) === 0);
}

/** The style that fits most of the sample. One that the user asked for is returned even if it fits nothing. */
function likeliest(sample: readonly string[], rules: TypingRules): Suspect | undefined {
  const { wanted } = rules;
  if (wanted === 'boolean') return undefined;
  const wantsNumber = wanted === 'integer' || wanted === 'float';
  const accepts = (plain: string) => wanted !== 'integer' || integerOf(plain) !== null;
  const numbers =
    wanted && !wantsNumber ? [] : numberStyles(rules).map((style) => numberSuspect(style, accepts));
  const times = (wantsNumber ? [] : timeStyles(rules, wanted !== undefined))
    .filter((style) => !hasShortYear(style))
    .map((time): Suspect => {
      const read = timeReader(time);
      return { looksLike: 'date', time, fits: (text) => read(text) !== null };
    });
  const withDigits = sample.filter((text) => /\d/.test(text));
  let best: Suspect | undefined;
  let most = wanted ? -1 : 0;
  for (const suspect of [...numbers, ...times]) {
    const count = withDigits.filter(suspect.fits).length;
    if (count > most) [best, most] = [suspect, count];
  }
  return best;
}

/** What at least half of the sample looks like. Dates in the order that `dayfirst` rules out count too. */
function majority(sample: readonly string[], rules: TypingRules): Suspect | undefined {
  const suspect = likeliest(sample, { ...rules, dayfirst: undefined });
  const fitting = suspect ? sample.filter(suspect.fits) : [];
  if (!suspect || fitting.length * 2 < sample.length) return undefined;
  if (suspect.number) return fitting.some((text) => /^(?:0\d|\+\d+$)/.test(text)) ? undefined : suspect;
  return rules.dayfirst === undefined
    ? suspect
    : (likeliest(sample, rules) ?? { ...suspect, fits: () => false });
}

/** How the column would be read without its strays. */
export function settledReading(texts: Texts, { fits }: Suspect, rules: TypingRules): Reading {
  if (texts.settled) return texts.settled;
  const survey = new Survey(rules);
  eachValue(texts, rules, 1, (text) => {
    if (fits(text)) survey.add(text);
    return true;
  });
  return survey.reading();
}
