import { ownValue } from '../../../yaml/mapping.js';
import { either, isMapping, mapping, type Option, type Scalar } from '../../../yaml/option.js';

/** One value for every column, or a value for each named one. */
export type ByColumn<Value extends Scalar> = Value | Readonly<Record<string, Value>>;

export function byColumn<Value extends Scalar>(option: Option<Value>): Option<ByColumn<Value>> {
  return { schema: either(option, mapping(option)).schema };
}

export function columnsNamedIn(given: unknown): string[] {
  return isMapping(given) ? Object.keys(given) : [];
}

export function valueFor<Value extends Scalar>(
  given: ByColumn<Value> | undefined,
  name: string,
): Value | undefined {
  if (typeof given !== 'object' || given === null) return given;
  return ownValue(given, name);
}
