import { ownValue } from '../../../yaml/mapping.js';
import { type DataValue, either, isMapping, mapping, type Option } from '../../../yaml/option.js';

/** One value for every column, or a value for each named one. */
export type ByColumn<Value extends DataValue> = Value | Readonly<Record<string, Value>>;

export function byColumn<Value extends DataValue>(option: Option<Value>): Option<ByColumn<Value>> {
  return { schema: either(option, mapping(option)).schema };
}

export function columnsNamedIn(given: unknown): string[] {
  return isMapping(given) ? Object.keys(given) : [];
}

export function valueFor<Value extends DataValue>(
  given: ByColumn<Value> | undefined,
  name: string,
): Value | undefined {
  return isByColumn(given) ? ownValue(given, name) : given;
}

function isByColumn<Value extends DataValue>(
  given: ByColumn<Value> | undefined,
): given is Readonly<Record<string, Value>> {
  return isMapping(given);
}
