import { valueFunction } from '../../engines/memory/value-function.js';
import { configurationError } from '../../errors.js';
import { counted } from '../../messages.js';
import { checkNhsNumber, modulus11 } from './nhs-rules.js';
import { type NhsRegionName, type Range, rangesOf } from './regions.js';

interface GenerateOptions {
  /** 1 by default. */
  readonly count?: number;
  /** By default the numbers are from the 999 test range. Those of other regions may belong to real people. */
  readonly region?: NhsRegionName;
  /** Gives numbers whose only fault is their check digit. */
  readonly invalid?: boolean;
  /** The same seed gives the same numbers. 0 by default. */
  readonly seed?: number;
}

const TEST_RANGE: Range = [9_990_000_000, 9_999_999_999];
const MAX_COUNT = 1_000_000;

/** Distinct NHS numbers, each as ten digits. */
export function generateNhsNumbers({
  count = 1,
  region,
  invalid = false,
  seed = 0,
}: GenerateOptions = {}): string[] {
  requireWhole('count', count, MAX_COUNT);
  requireWhole('seed', seed, 2 ** 32 - 1);
  const checkDigitOf = checkDigitFinder();
  const isValid = valueFunction('string', (value) => checkNhsNumber(value).isValid);
  const numbers: string[] = [];
  for (const stem of shuffledStems(region === undefined ? [TEST_RANGE] : rangesOf(region), seed)) {
    if (numbers.length === count) break;
    const checkDigit = checkDigitOf(stem);
    const ending = (digit: number): string => String(stem * 10 + (digit % 10)).padStart(10, '0');
    if (checkDigit === 10 || !isValid(ending(checkDigit))) continue;
    const number = ending(invalid ? checkDigit + 1 + (stem % 9) : checkDigit);
    // A wrong digit may be the right one under modulus 10.
    if (!invalid || !isValid(number)) numbers.push(number);
  }
  if (numbers.length === count) return numbers;
  throw configurationError(`the range has only ${counted(numbers.length, 'number')} to give`, {
    hint: 'ask for fewer, or for the region "synthetic"',
  });
}

/** Gives the check digit for the first nine digits of a number, or 10 where no digit will do. */
export function checkDigitFinder(): (stem: number) => number {
  const remainderOf = valueFunction('integer', modulus11);
  return (stem) => (11 - Number(remainderOf(stem * 10))) % 11;
}

function requireWhole(name: string, value: number, maximum: number): void {
  if (!Number.isInteger(value) || value < 0 || value > maximum)
    throw configurationError(`the ${name} must be a whole number from 0 to ${maximum}`);
}

/** The first nine digits of the ranges' numbers, each once, in an order that the seed decides. */
function* shuffledStems(ranges: readonly Range[], seed: number): Generator<number> {
  const blocks = ranges.map(([first, last]) => ({ start: first / 10, size: (last + 1 - first) / 10 }));
  const bits = Math.ceil(Math.log2(blocks.reduce((total, { size }) => total + size, 0)));
  const keys = [1, 2, 3].map((round) => scramble(seed, 32, [round, 0, 0]));
  for (let index = 0; index < 2 ** bits; index++) {
    let offset = scramble(index, bits, keys);
    for (const { start, size } of blocks) {
      if (offset >= 0 && offset < size) yield start + offset;
      offset -= size;
    }
  }
}

/** Permutes the numbers of so many bits: adding, multiplying by an odd number and folding can each be undone. */
function scramble(value: number, bits: number, keys: readonly number[]): number {
  return keys.reduce((mixed, key) => {
    const product = (Math.imul(mixed + key, 0x9e3779b1) & (2 ** bits - 1)) >>> 0;
    return (product ^ (product >>> (bits >> 1))) >>> 0;
  }, value);
}
