// Finds the type that most values of a column have, when the column as a whole stayed text.

import { isNumeric, type Unparsed } from '../../frame/expression/types.js';
import { instantOf } from '../../frame/expression/zoned.js';
import { integerOf, type NumberStyle, numberNormaliser, numberStyles, Trait, traitsOf } from './numbers.js';
import type { TypingRules } from './rules.js';
import { hasShortYear, type TimeStyle, timeReader, timeStyles } from './times.js';
import { type Ambiguity, type InferredType, naValueTest, TypeInference } from './type-inference.js';

/** A column's cells, or those of them that are held in memory. */
export interface Texts {
  readonly length: number;
  get(row: number): string | null;
  /**
   * Set when only the unparsed values are held: what `sampleOf` and `inferWithoutUnparsed` give for the whole column.
   */
  readonly sample?: readonly string[];
  readonly withoutUnparsed?: InferredType;
}

/** The type and style that most values have. Those that fail `fits` are the unparsed values. */
export interface LikelyType {
  readonly looksLike: Unparsed['looksLike'];
  readonly fits: (text: string) => boolean;
  readonly number?: NumberStyle;
  readonly time?: TimeStyle;
  /** Whether most values are amounts such as `£9` or `5%`, which do not fit. */
  readonly hasUnits?: boolean;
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

/** The step is odd, so that a column whose rows alternate is sampled from both kinds. */
export function sampleStep(rowCount: number): number {
  return Math.floor(rowCount / SAMPLE_SIZE) | 1;
}

export function sampleOf(texts: Texts, rules: TypingRules): readonly string[] {
  if (texts.sample) return texts.sample;
  const sample: string[] = [];
  eachValue(texts, rules, sampleStep(texts.length), (text) => sample.push(text) > 0);
  return sample;
}

function likelyNumber(number: NumberStyle, accepts: (plain: string) => boolean): LikelyType {
  const normalise = numberNormaliser(number);
  const fits = (text: string) => {
    const plain = normalise(text);
    return plain !== undefined && accepts(plain);
  };
  return { looksLike: 'number', number, fits };
}

export function likelyTypeOf(
  sample: readonly string[],
  ambiguity: Ambiguity | undefined,
  rules: TypingRules,
): LikelyType | undefined {
  if (ambiguity) return likelyTypeOfAmbiguous(ambiguity, sample);
  return rules.wanted ? likeliest(sample, rules) : (majority(sample, rules) ?? amounts(sample, rules));
}

/** Amounts count as numbers, because as text £9 would sort after £10. */
function amounts(sample: readonly string[], rules: TypingRules): LikelyType | undefined {
  const [style] = numberStyles(rules);
  if (!style || sample.filter((text) => AMOUNT.test(text)).length * 2 <= sample.length) return undefined;
  return { ...likelyNumber(style, () => true), hasUnits: true };
}

function likelyTypeOfAmbiguous(ambiguity: Ambiguity, sample: readonly string[]): LikelyType {
  if ('format' in ambiguity.style) {
    const read = timeReader(ambiguity.style);
    if (ambiguity.about === 'precision')
      return { looksLike: 'date', time: ambiguity.style, fits: (text) => !read(text)?.isTruncated };
    if (ambiguity.about === 'clocks') {
      const fits = (text: string) => {
        const time = read(text);
        return time !== null && instantOf(time, ambiguity.zone) !== null;
      };
      return { looksLike: 'date', time: ambiguity.style, fits };
    }
    const isZoned = (text: string) => read(text)?.type === 'instant';
    const mostAreZoned = sample.filter(isZoned).length * 2 > sample.length;
    return { looksLike: 'date', time: ambiguity.style, fits: (text) => isZoned(text) === mostAreZoned };
  }
  const traits: Partial<Record<Ambiguity['about'], number>> = {
    exponents: Trait.bareExponent,
    shortened: Trait.shortened,
    digits: Trait.inexact,
  };
  return likelyNumber(ambiguity.style, (plain) => (traitsOf(plain) & (traits[ambiguity.about] ?? 0)) === 0);
}

/** The style that fits most of the sample. One that the user asked for is returned even if it fits nothing. */
function likeliest(sample: readonly string[], rules: TypingRules): LikelyType | undefined {
  const { wanted } = rules;
  if (wanted === 'boolean') return undefined;
  const wantsNumber = wanted !== undefined && wanted !== 'time' && isNumeric(wanted);
  const accepts = (plain: string) => wanted !== 'integer' || integerOf(plain) !== null;
  const numbers =
    wanted && !wantsNumber ? [] : numberStyles(rules).map((style) => likelyNumber(style, accepts));
  const times = (wantsNumber ? [] : timeStyles(rules, wanted !== undefined))
    .filter((style) => !hasShortYear(style))
    .map((time): LikelyType => {
      const read = timeReader(time);
      return { looksLike: 'date', time, fits: (text) => read(text) !== null };
    });
  const withDigits = sample.filter((text) => /\d/.test(text));
  let best: LikelyType | undefined;
  let most = wanted ? -1 : 0;
  for (const likely of [...numbers, ...times]) {
    const count = withDigits.filter(likely.fits).length;
    if (count > most) [best, most] = [likely, count];
  }
  return best;
}

/** What at least half of the sample looks like. Dates in the order that `dayfirst` rules out count too. */
function majority(sample: readonly string[], rules: TypingRules): LikelyType | undefined {
  const likely = likeliest(sample, { ...rules, dayfirst: undefined });
  const fitting = likely ? sample.filter(likely.fits) : [];
  if (!likely || fitting.length * 2 < sample.length) return undefined;
  if (likely.number) return fitting.some((text) => /^(?:0\d|\+\d+$)/.test(text)) ? undefined : likely;
  return rules.dayfirst === undefined
    ? likely
    : (likeliest(sample, rules) ?? { ...likely, fits: () => false });
}

/** How the column would be read without its unparsed values. */
export function inferWithoutUnparsed(texts: Texts, { fits }: LikelyType, rules: TypingRules): InferredType {
  if (texts.withoutUnparsed) return texts.withoutUnparsed;
  const inference = new TypeInference(rules);
  eachValue(texts, rules, 1, (text) => {
    if (fits(text)) inference.add(text);
    return true;
  });
  return inference.result();
}
