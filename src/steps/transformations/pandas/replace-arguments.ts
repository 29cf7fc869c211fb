// The many shapes in which pandas' `replace` takes its old and new values, as one list.

import { configurationError } from '../../../errors.js';
import { counted } from '../../../messages.js';
import { type Mapping, plainKey } from '../../../yaml/mapping.js';
import { type DataValue, isList, isMapping, toList } from '../../../yaml/option.js';
import { looksLikeCode, plainOf, WrittenValue } from '../../../yaml/written-value.js';
import { columnsNamedIn } from './by-column.js';

export interface Replacement {
  /** Undefined for every column. */
  readonly column: string | undefined;
  /** What the old value may stand for, as written first. Only a key of a mapping has more than one meaning. */
  readonly meanings: readonly DataValue[];
  readonly to: DataValue;
  /** Set for a value such as 0 with no column named. As in pandas, it is not meant for the text "0". */
  readonly skipsText?: boolean;
}

type Values = DataValue | readonly DataValue[];
type Keyed<Value> = Readonly<Record<string, Value>>;
type Old = Values | Keyed<Values | Keyed<DataValue>>;
type New = Values | Keyed<Values>;

/** `option` holds the old values. `named` has the columns that each option names. */
export function replacementsIn(
  old: Old,
  newValues: New | undefined,
  option: string,
): { replacements: Replacement[]; named: Record<string, string[]> } {
  if (newValues !== undefined) {
    const named = { [option]: columnsNamedIn(old), value: columnsNamedIn(newValues) };
    const columns = isValues(old) && isValues(newValues) ? [undefined] : new Set(Object.values(named).flat());
    const replacements = [...columns].flatMap((column) =>
      paired(column, partFor(old, column), partFor(newValues, column), option),
    );
    return { replacements, named };
  }
  if (isValues(old)) {
    throw configurationError('missing option "value"', {
      hint: 'add the new value; "value: null" makes the old ones missing',
    });
  }
  const entries = Object.entries(old);
  const isByColumn = entries.some(([, inner]) => !isValues(inner));
  const replacements = entries.flatMap(([key, inner]): Replacement[] => {
    if (!isValues(inner))
      return Object.entries(inner).map(([from, to]) => ({
        column: key,
        meanings: meaningsOf(from, inner),
        to,
      }));
    if (!isByColumn && !isList(inner))
      return [{ column: undefined, meanings: meaningsOf(key, old), to: inner }];
    throw configurationError(`with no "value", "${option}" is either {old: new} or {column: {old: new}}`, {
      at: [option, key],
    });
  });
  return { replacements, named: { [option]: isByColumn ? Object.keys(old) : [] } };
}

function isValues<Inner>(given: Values | Keyed<Inner>): given is Values {
  return !isMapping(given);
}

function partFor<Inner>(
  given: Values | Keyed<Inner>,
  column: string | undefined,
): Values | Inner | undefined {
  if (isValues(given)) return given;
  return column !== undefined && Object.hasOwn(given, column) ? given[column] : undefined;
}

function paired(
  column: string | undefined,
  old: Values | Keyed<DataValue> | undefined,
  newValues: Values | undefined,
  option: string,
): Replacement[] {
  if (old === undefined || newValues === undefined) {
    throw configurationError(`column "${column}" is in only one of "${option}" and "value"`, {
      hint: 'name the same columns in both',
      at: [old === undefined ? 'value' : option],
      mention: column,
    });
  }
  if (!isValues(old)) {
    throw configurationError(`"${option}" holds the new values already`, {
      hint: 'remove "value"',
      at: ['value'],
    });
  }
  const olds = toList(old);
  if (isList(newValues) && newValues.length !== olds.length) {
    throw configurationError(
      `there ${newValues.length === 1 ? 'is' : 'are'} ${counted(newValues.length, 'new value')} for ${counted(olds.length, 'old value')}`,
      {
        hint: 'give one for each, or one for all',
        at: ['value'],
      },
    );
  }
  const mayBeForNumbers = column === undefined && !olds.some(looksLikeCode);
  return olds.map((from, index) => ({
    column,
    meanings: [from],
    skipsText: mayBeForNumbers && (Number.isInteger(plainOf(from)) || typeof plainOf(from) === 'boolean'),
    to: isList(newValues) ? (newValues[index] ?? null) : newValues,
  }));
}

/** A key of a mapping arrives as text, whether it was written as text, a number, a boolean or null. */
function meaningsOf(key: string, mapping: Mapping): DataValue[] {
  const plain = plainKey(mapping, key);
  if (plain === 'true' || plain === 'false') return [key, new WrittenValue(plain === 'true', key)];
  if (plain === 'null') return [key, null];
  return [key, new WrittenValue(String(Number(plain)) === plain ? Number(plain) : plain, key)];
}
