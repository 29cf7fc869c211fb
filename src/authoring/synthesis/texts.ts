// Makes text that meets several constraints at once, by trying generators until one mostly succeeds.

import { compareText } from '../../frame/expression/order.js';
import { boundedPattern } from '../../frame/patterns/bounded-pattern.js';
import { isNamedForNhsNumbers } from '../../gate/nhs-columns.js';
import type { Pattern } from '../../steps/schema/python-pattern.js';
import { NumpyRandom } from '../../steps/transformations/numpy-random.js';
import { checkDigitFinder } from '../../steps/uk/generate.js';
import { atRandom, type Choose, oneAmong } from './choose.js';
import { type Constraint, ofKind } from './constraints.js';
import { patternText } from './pattern-text.js';

type Make = (choose: Choose) => string;

const TRIALS = 100;
const MAX_LENGTH = 10_000;
const LETTERS = [...'abcdefghijklmnopqrstuvwxyz'];
const OCTET = '(1[0-9][0-9]|[1-9][0-9])';
const DATE = '20[01][0-9]-(0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])';
const TIME = '([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]';
const URL = String.raw`https://example\.org/[a-z]{8}`;

/** Names and addresses are from the ranges that are kept for examples and private networks. */
const FORMATS: Readonly<Record<string, string>> = {
  email: String.raw`[a-z]{8}@example\.org`,
  uri: URL,
  url: URL,
  uuid: '[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}',
  hostname: String.raw`[a-z]{8}\.example\.org`,
  ipv4: String.raw`10(\.${OCTET}){3}`,
  ipv6: '2001:db8::[1-9a-f][0-9a-f]{3}:[1-9a-f][0-9a-f]{3}',
  date: DATE,
  time: TIME,
  'date-time': `${DATE}T${TIME}Z`,
  uk_postcode: '[A-PR-UWY][A-HK-Y][1-9][0-9]? [0-9][ABD-HJLNP-UW-Z]{2}',
};

/** Whether text meets the constraints that can be tested with no other column. */
export function textTest(constraints: readonly Constraint[]): (text: string) => boolean {
  const tests = constraints.flatMap((constraint): ((text: string) => boolean)[] => {
    switch (constraint.kind) {
      case 'pattern': {
        const pattern = boundedPattern(constraint.pattern.source, constraint.pattern.flags);
        return [(text) => pattern.test(text)];
      }
      case 'starts':
        return [(text) => constraint.values.some((start) => text.startsWith(start))];
      case 'ends':
        return [(text) => constraint.values.some((end) => text.endsWith(end))];
      case 'length':
        return [(text) => [...text].length >= constraint.min && [...text].length <= constraint.max];
      case 'one_of':
      case 'none_of': {
        const values = new Set(constraint.values);
        return [(text) => values.has(text) === (constraint.kind === 'one_of')];
      }
      case 'format':
        return constraint.name === 'nhs_number' ? [(text) => text.trim().startsWith('999')] : [];
      default:
        return [];
    }
  });
  return (text) => text !== '' && tests.every((test) => test(text));
}

export function textMaker(name: string, constraints: readonly Constraint[], minDistinct: number): Make {
  const passes = textTest(constraints);
  const limits = ofKind(constraints, 'limit').filter(({ bound }) => typeof bound !== 'object');
  const fits = (text: string) =>
    passes(text) &&
    limits.every(({ side, bound, isOpen }) => side * compareText(text, String(bound)) >= (isOpen ? 1 : 0));
  let best = { make: (_: Choose) => '', score: -1 };
  for (const make of waysToMake(name, constraints, minDistinct)) {
    const choose = atRandom(new NumpyRandom(0));
    const texts = [...new Set(Array.from({ length: TRIALS }, () => make(choose)))];
    const score = texts.filter(fits).length;
    if (score > best.score) best = { make, score };
    if (score >= TRIALS * 0.8) break;
  }
  return best.make;
}

/** The generators to try, with the most natural first. */
function waysToMake(name: string, constraints: readonly Constraint[], minDistinct: number): Make[] {
  const formats = ofKind(constraints, 'format').map((format) => format.name);
  if (formats.includes('nhs_number')) return nhsNumberMakers();
  const lengths = ofKind(constraints, 'length');
  const shortest = Math.min(MAX_LENGTH, Math.max(1, ...lengths.map(({ min }) => min)));
  const longest = Math.min(MAX_LENGTH, ...lengths.map(({ max }) => max));
  const stretches = [Math.max(6, Math.ceil(Math.log10(minDistinct)) + 1), 2, 0, shortest + 3];
  const matching = (patterns: readonly Pattern[]) =>
    patterns.map(patternText).flatMap((make) =>
      stretches.map(
        (stretch): Make =>
          (choose) =>
            make(choose, stretch),
      ),
    );
  const affixes = affixesOf(constraints);
  const withAffixes = (makers: readonly Make[]) => [
    ...makers,
    ...makers.flatMap((make) => [affixes.over(make), affixes.around(make, 0)]),
  ];
  const patterns = ofKind(constraints, 'pattern').map(({ pattern }) => pattern);
  const patterned = matching(patterns);
  if (formats.length > 0) {
    const formatted = matching(formats.map((format) => ({ source: FORMATS[format] ?? '', flags: 'u' })));
    return [...withAffixes(formatted), ...patterned];
  }
  const parts = patterns.map(patternText);
  const joined = [parts, parts.toReversed()].map(
    (makers): Make =>
      (choose) =>
        makers.map((make) => make(choose, 2)).join(''),
  );
  const byBounds = ofKind(constraints, 'limit').flatMap(({ side, bound }) =>
    typeof bound === 'object' ? [] : [() => String(bound).slice(0, side === 1 ? undefined : -1)],
  );
  const length = Math.min(longest, Math.max(shortest, affixes.length + 8));
  return [
    // Any other ten digits might be somebody's.
    ...(isNamedForNhsNumbers(name) ? nhsNumberMakers() : []),
    ...withAffixes(patterned),
    ...[...patterned, ...joined, ...byBounds].map((make) => affixes.around(make, length)),
  ];
}

/** Ways to give text the start and the end that it must have. */
function affixesOf(constraints: readonly Constraint[]) {
  const longestOf = (kind: 'starts' | 'ends') =>
    ofKind(constraints, kind)
      .map(({ values }) => values)
      .sort(([a = ''], [b = '']) => b.length - a.length)[0] ?? [];
  const [starts, ends] = [longestOf('starts'), longestOf('ends')];
  const chosen = (choose: Choose) => [oneAmong(starts, choose) ?? '', oneAmong(ends, choose) ?? ''] as const;
  return {
    length: (starts[0]?.length ?? 0) + (ends[0]?.length ?? 0),
    /** Overwrites the first and last characters. */
    over:
      (make: Make): Make =>
      (choose) => {
        const [start, end] = chosen(choose);
        const made = make(choose);
        return start + made.slice(start.length, made.length - end.length) + end;
      },
    /** Adds them, with letters to make up the length. */
    around:
      (make: Make, length: number): Make =>
      (choose) => {
        const [start, end] = chosen(choose);
        let text = start + make(choose);
        for (let size = [...text, ...end].length; size < length; size++) text += oneAmong(LETTERS, choose);
        return text + end;
      },
  };
}

/** From the 999 test range: plain, then with spaces, then with hyphens. */
export function nhsNumberMakers(): Make[] {
  const checkDigitOf = checkDigitFinder();
  const digits: Make = (choose) => {
    // The last stem gives ten nines, which is a placeholder.
    for (let stem = 999_000_000 + choose(999_999); ; stem--) {
      const checkDigit = checkDigitOf(stem);
      if (checkDigit < 10) return `${stem}${checkDigit}`;
    }
  };
  return [
    digits,
    ...[' ', '-'].map(
      (gap): Make =>
        (choose) =>
          digits(choose).replace(/^(...)(...)/, `$1${gap}$2${gap}`),
    ),
  ];
}
