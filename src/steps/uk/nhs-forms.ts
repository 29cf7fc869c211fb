// The ways in which an NHS number is written, whether or not it is a valid one.

import { byType, call, cast, type Expression, firstOf } from '../../frame/expression/tree.js';
import { isFractional } from '../../frame/expression/types.js';

const SMALLEST_OF_NINE_DIGITS = 100_000_000;
const SMALLEST_OF_TEN_DIGITS = 1_000_000_000;
const LARGEST = 9_999_999_999;
/** `9.99E+09` keeps three digits, so it reads as a multiple of this. */
const SPREADSHEET_STEP = 10_000_000;

/** A `.0` shows that the value has been a number, which may have cost it a leading zero. */
const ACCEPTED = String.raw`^(?:\d{10}|\d{3} \d{3} \d{4}|\d{3}-\d{3}-\d{4}|\d{9,10}\.0+)$`;
const SCIENTIFIC = String.raw`^\d(?:[.,]\d+)?[eE]\+?0?[89]$`;

/** The ten digits as an integer. Missing for a value in no accepted form. */
export function nhsDigits(value: Expression): Expression {
  return byType([value], (typed) => {
    if (typed.type === 'integer') return ofNineOrTenDigits(typed);
    if (isFractional(typed.type))
      return call('if', isRoundedBySpreadsheet(typed), null, ofNineOrTenDigits(cast(typed, 'integer')));
    const text = cast(typed, 'string');
    const [plain, trimmed] = [cast(text, 'integer'), call('trim', text)];
    // Ten characters that make so large a number leave no room for anything but digits.
    const isPlain = call(
      'and',
      call('equal', call('length', text), 10),
      call('greater_or_equal', plain, SMALLEST_OF_TEN_DIGITS),
    );
    const unspaced = call('regex_replace', trimmed, '[ -]', 'g', '');
    return firstOf([
      [isPlain, plain],
      [call('matches', trimmed, ACCEPTED, ''), cast(unspaced, 'integer')],
    ]);
  });
}

function ofNineOrTenDigits(number: Expression): Expression {
  return call('if', hasNineOrTenDigits(number), number, null);
}

function hasNineOrTenDigits(number: Expression): Expression {
  return call(
    'and',
    call('greater_or_equal', number, SMALLEST_OF_NINE_DIGITS),
    call('less_or_equal', number, LARGEST),
  );
}

/** `9.99E+09`. Among plain numbers it makes the column a float one, where only its seven zeros identify it. */
export function isRoundedBySpreadsheet(value: Expression): Expression {
  return byType([value], (typed) => {
    if (typed.type === 'integer') return false;
    if (!isFractional(typed.type)) return call('matches', call('trim', typed), SCIENTIFIC, '');
    const step = call(
      'if',
      call('less', typed, SMALLEST_OF_TEN_DIGITS),
      SPREADSHEET_STEP / 10,
      SPREADSHEET_STEP,
    );
    const rest = call('remainder', cast(typed, 'integer'), step);
    return call('and', hasNineOrTenDigits(typed), call('equal', rest, 0));
  });
}

/** The value as text. One that a spreadsheet rounded stays in scientific notation, so that it cannot pass for ten real digits. */
export function asWritten(value: Expression): Expression {
  return byType([value], (typed) => {
    const text = cast(typed, 'string');
    if (!isFractional(typed.type)) return text;
    const exponent = call('subtract', call('length', text), 1);
    const [whole, decimals] = [call('substring', text, 0, 1), call('substring', text, 1, 2)];
    return call(
      'if',
      isRoundedBySpreadsheet(typed),
      call('concat', whole, '.', decimals, 'E+0', exponent),
      text,
    );
  });
}

/** For a value in no accepted form: whether it is digits, but not ten of them. */
export function hasWrongLength(value: Expression): Expression {
  const text = call('regex_replace', call('trim', value), String.raw`\.0+$`, '', '');
  return call(
    'and',
    call('matches', text, String.raw`^\d[\d -]*$`, ''),
    call('not_equal', call('length', call('regex_replace', text, '[ -]', 'g', '')), 10),
  );
}

export type NhsNumberStyle = 'plain' | 'spaced';

export function formatNhsDigits(digits: Expression, style: NhsNumberStyle = 'plain'): Expression {
  const text = call('pad_start', digits, 10, '0');
  if (style === 'plain') return text;
  const part = (start: number, length: number): Expression => call('substring', text, start, length);
  return call('concat', part(0, 3), ' ', part(3, 3), ' ', part(6, 4));
}
