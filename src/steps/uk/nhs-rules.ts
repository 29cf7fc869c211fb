// What makes an NHS number valid. Checks, transformations, the library and the command all evaluate these expressions.
import {
  byType,
  call,
  cast,
  type Expression,
  firstOf,
  isPresent,
  type Operand,
} from '../../frame/expression/tree.js';
import type { ColumnType } from '../../frame/expression/types.js';
import {
  asWritten,
  formatNhsDigits,
  hasWrongLength,
  isRoundedBySpreadsheet,
  type NhsNumberStyle,
  nhsDigits,
} from './nhs-forms.js';
import { isFrom, type NhsRegionName } from './regions.js';

export const NHS_REASONS = ['format', 'length', 'placeholder', 'date', 'checksum', 'region'] as const;

export type NhsReason = (typeof NHS_REASONS)[number];

interface NhsRules {
  /** By default a number may be from anywhere. */
  readonly regions?: readonly NhsRegionName[];
  /** Whether a Scottish number may pass Luhn's modulus 10 instead of modulus 11. It may by default. */
  readonly chiMod10?: boolean;
}

interface NhsCheck {
  /** As `nhsDigits` gives them. */
  readonly digits: Expression;
  /** False for a missing value. */
  readonly isValid: Expression;
  /** Such as "checksum: the check digit is wrong". Missing for a valid number. It never holds the value. */
  readonly fault: Expression;
}

type Fault = readonly [when: Operand, message: `${NhsReason}: ${string}`];

export function checkNhsNumber(value: Expression, rules: NhsRules = {}): NhsCheck {
  let whole: NhsCheck | undefined;
  // The expressions are large, so they are not built while the type is unknown, as in `stagerun check`.
  const part = (name: keyof NhsCheck, type: ColumnType): Expression =>
    byType([value], (typed) => {
      if (typed.type === 'unknown') return cast(typed, type);
      whole ??= buildCheck(value, rules);
      return whole[name];
    });
  return {
    digits: part('digits', 'integer'),
    isValid: part('isValid', 'boolean'),
    fault: part('fault', 'string'),
  };
}

function buildCheck(value: Expression, { regions = [], chiMod10 = true }: NhsRules): NhsCheck {
  const digits = nhsDigits(value);
  const isChi = isFrom(digits, ['scotland']);
  // Cases make shorter SQL than `and` and `or`, whose later operands each need a column that guards them.
  const passesChecksum = firstOf(
    [
      [call('equal', modulus11(digits), 0), true],
      [chiMod10 && isChi, call('equal', modulus10(digits), 0)],
    ],
    false,
  );
  const faults: Fault[] = [
    [call('equal', call('remainder', digits, 1_111_111_111), 0), 'placeholder: all ten digits are the same'],
    [
      call('if', isChi, call('is_missing', dateOfBirth(digits)), false),
      'date: a CHI number must start with a real date',
    ],
    [call('not', passesChecksum), 'checksum: the check digit is wrong'],
  ];
  if (regions.length > 0)
    faults.push([
      call('not', isFrom(digits, regions)),
      `region: the number is not from ${regions.join(' or ')}`,
    ]);
  const unreadable: Fault[] = [
    [
      isRoundedBySpreadsheet(value),
      'format: a spreadsheet destroyed the digits by writing them in scientific notation',
    ],
    [hasWrongLength(value), 'length: there must be ten digits'],
    [true, 'format: it must be ten digits, or groups of 3, 3 and 4'],
  ];
  return {
    digits,
    isValid: firstOf(
      [[call('is_missing', digits), false], ...faults.map(([when]) => [when, false] as const)],
      true,
    ),
    fault: call('if', isPresent(digits), firstOf(faults), firstOf(unreadable)),
  };
}

/** Text. A value that is not a valid number is left as it is. */
export function normalisedNhsNumber(value: Expression, style?: NhsNumberStyle, rules?: NhsRules): Expression {
  const { digits, isValid } = checkNhsNumber(value, rules);
  return call('if', isValid, formatNhsDigits(digits, style), asWritten(value));
}

/**
 * The digits, weighted 10 down to 1, modulo 11. A valid number gives 0, so none has the check "digit" 10.
 * With q(k) for the number without its last k digits, a digit is q(k) - 10 q(k+1), and -10 is 1 modulo 11.
 * So the sum is that of (2k + 1) q(k), and no single digit has to be cut out.
 */
export function modulus11(digits: Expression): Expression {
  let sum = digits;
  for (let place = 1; place < 10; place++) {
    const weight = (2 * place + 1) % 11;
    if (weight > 0) sum = call('add', sum, call('multiply', call('quotient', digits, 10 ** place), weight));
  }
  return call('remainder', sum, 11);
}

/** Luhn's sum: every second digit is doubled, and the two digits of a result over 9 are added. */
function modulus10(digits: Expression): Expression {
  let sum = digitsAt(digits, 0, 1);
  for (let place = 1; place < 10; place++) {
    const digit = digitsAt(digits, place, 1);
    const doubled = call('subtract', call('multiply', digit, 2), call('if', call('greater', digit, 4), 9, 0));
    sum = call('add', sum, place % 2 === 1 ? doubled : digit);
  }
  return call('remainder', sum, 10);
}

/** The century is not known. Taking 20YY lets 29 February 00 pass, and changes no other verdict. */
function dateOfBirth(digits: Expression): Expression {
  const year = call('add', digitsAt(digits, 4, 2), 2000);
  return call('make_date', year, digitsAt(digits, 6, 2), digitsAt(digits, 8, 2));
}

/** `place` counts from the right, from 0. */
function digitsAt(digits: Expression, place: number, count: number): Expression {
  return call('remainder', call('quotient', digits, 10 ** place), 10 ** count);
}
