// NHS numbers one at a time, for the library and the command.

import { valueFunction } from '../../engines/memory/value-function.js';
import { call, type Expression } from '../../frame/expression/tree.js';
import type { Cell } from '../../frame/expression/types.js';
import { toList } from '../../yaml/option.js';
import { formatNhsDigits, type NhsNumberStyle, nhsDigits } from './nhs-forms.js';
import { checkNhsNumber, NHS_REASONS, type NhsReason } from './nhs-rules.js';
import { type NhsRegion, type NhsRegionName, regionNamed, regionOf } from './regions.js';

export interface NhsNumberOptions {
  /** Where the number must be from. */
  readonly region?: NhsRegionName | readonly NhsRegionName[];
  /** Whether a Scottish number may pass Luhn's modulus 10 instead of modulus 11. True by default. */
  readonly chiMod10?: boolean;
}

export interface NhsNumberVerdict {
  readonly valid: boolean;
  /** The ten digits, valid or not. Null where the value has no accepted form. */
  readonly number: string | null;
  /** The region whose range holds those digits. */
  readonly region: NhsRegion | null;
  /** Null for a valid number. */
  readonly reason: NhsReason | null;
  /** The reason in words. */
  readonly message: string | null;
}

type NhsValue = string | number | bigint;

/** Says whether a value is a valid NHS, CHI or H&C number, where it is from, and what is wrong with it. */
export function validateNhsNumber(
  value: NhsValue | null | undefined,
  { region, chiMod10 = true }: NhsNumberOptions = {},
): NhsNumberVerdict {
  const regions = toList(region);
  const fault = evaluate(
    JSON.stringify([regions, chiMod10]),
    value,
    (given) => checkNhsNumber(given, { regions, chiMod10 }).fault,
  );
  const number = evaluate('number', value, (given) => formatNhsDigits(nhsDigits(given)));
  const found = evaluate('region', number, (given) => regionOf(nhsDigits(given)));
  const reason = NHS_REASONS.find((name) => fault?.startsWith(name)) ?? null;
  return {
    valid: fault === null,
    number,
    region: found === null ? null : regionNamed(found),
    reason,
    message: fault?.slice(`${reason}: `.length) ?? null,
  };
}

/** A valid number as ten digits, or as `999 000 0018` in the style `spaced`. Any other value comes back as it is. */
export function normaliseNhsNumber<Value extends NhsValue | null | undefined>(
  value: Value,
  { style = 'plain', chiMod10 = true }: { readonly style?: NhsNumberStyle; readonly chiMod10?: boolean } = {},
): string | Value {
  const normalised = evaluate(`${style} ${chiMod10}`, value, (given) => {
    const { isValid, digits } = checkNhsNumber(given, { chiMod10 });
    return call('if', isValid, formatNhsDigits(digits, style), null);
  });
  return normalised ?? value;
}

const functions = new Map<string, (input: Cell) => Cell>();

/** A rule that gives text. It is built once for each `name` and type of value. */
function evaluate(name: string, value: unknown, rule: (value: Expression) => Expression): string | null {
  const asNumber = typeof value === 'bigint' ? Number(value) : value;
  const input =
    typeof asNumber === 'number' && Number.isSafeInteger(asNumber) ? asNumber : String(value ?? '');
  const type = typeof input === 'number' ? 'integer' : 'string';
  const run = functions.get(type + name) ?? valueFunction(type, rule);
  functions.set(type + name, run);
  const result = run(input);
  return result === null ? null : String(result);
}
