// The search for NHS numbers where the values are to stay on a cluster. Only a yes or no for each comes back.
import { call, cast, column, type Expression, isTrue } from '../frame/expression/tree.js';
import type { Frame } from '../frame/frame.js';
import { cellsOf } from '../frame/table/vector.js';
import { checkNhsNumber } from '../steps/uk/nhs-rules.js';

export const NINE_OR_TEN_DIGITS = /^\s*\d{3}[ -]?\d{3}[ -]?\d{3,4}(?:\.0+)?\s*$/;

/** Whether a value, as text, matches `NINE_OR_TEN_DIGITS`. Missing where it is. */
export function hasNineOrTenDigits(frame: Frame, name: string): Expression {
  const value = column(name);
  if (frame.field(name).type === 'string') return call('matches', value, NINE_OR_TEN_DIGITS.source, '');
  const number = cast(value, 'float');
  return call(
    'and',
    call('greater_or_equal', number, 1e8),
    call('less', number, 1e10),
    call('equal', call('remainder', number, 1), 0),
  );
}

/** For each column, whether each value that is present is an NHS number. Only columns that `mayHold` some are tested in full. */
export async function nhsFlags(
  rows: Frame,
  names: readonly string[],
  mayHold: (candidates: readonly boolean[]) => boolean,
): Promise<Map<string, boolean[]>> {
  const candidates = await flagsOf(rows, names, (name) => hasNineOrTenDigits(rows, name));
  const likely = names.filter((name) => mayHold(candidates.get(name) ?? []));
  const valid = await flagsOf(rows, likely, (name) => {
    const value = column(name);
    const text = rows.field(name).type === 'string' ? value : cast(cast(value, 'integer'), 'string');
    const isValid = isTrue(checkNhsNumber(call('pad_start', text, 10, '0')).isValid);
    return call('if', call('is_missing', value), null, call('and', hasNineOrTenDigits(rows, name), isValid));
  });
  return new Map([...candidates, ...valid]);
}

async function flagsOf(
  rows: Frame,
  names: readonly string[],
  flagOf: (name: string) => Expression,
): Promise<Map<string, boolean[]>> {
  if (names.length === 0) return new Map();
  const { columns } = await rows.select(names.map((name) => [name, flagOf(name)])).collect();
  return new Map(
    columns.map(({ name, vector }) => [name, cellsOf(vector).filter((flag) => typeof flag === 'boolean')]),
  );
}
