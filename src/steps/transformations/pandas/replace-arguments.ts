// The many shapes in which pandas' `replace` takes its old and new values, as one list.
import { configurationError } from '../../../errors.js';
import { counted } from '../../../messages.js';
import { isList, type Scalar, toList } from '../../../yaml/option.js';
import { columnsNamedIn } from './by-column.js';

export interface Replacement {
  /** Undefined for every column. */
  readonly column: string | undefined;
  /** What the old value may stand for, as written first. Only a key of a mapping has more than one meaning. */
  readonly meanings: readonly Scalar[];
  readonly to: Scalar;
}

type Values = Scalar | readonly Scalar[];
type Keyed<Value> = Readonly<Record<string, Value>>;
type Old = Values | Keyed<Values | Keyed<Scalar>>;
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
      return Object.entries(inner).map(([from, to]) => ({ column: key, meanings: meaningsOf(from), to }));
    if (!isByColumn && !isList(inner)) return [{ column: undefined, meanings: meaningsOf(key), to: inner }];
    throw configurationError(`with no "value", "${option}" is either {old: new} or {column: {old: new}}`, {
      at: [option, key],
    });
  });
  return { replacements, named: { [option]: isByColumn ? Object.keys(old) : [] } };
}

function isValues<Inner>(given: Values | Keyed<Inner>): given is Values {
  return typeof given !== 'object' || given === null || Array.isArray(given);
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
  old: Values | Keyed<Scalar> | undefined,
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
  return olds.map((from, index) => ({
    column,
    meanings: [from],
    to: isList(newValues) ? (newValues[index] ?? null) : newValues,
  }));
}

/** A key of a mapping arrives as text, whether it was written as text, a number, a boolean or null. */
function meaningsOf(key: string): Scalar[] {
  if (key === 'true' || key === 'false') return [key, key === 'true'];
  if (key === 'null') return [key, null];
  return String(Number(key)) === key ? [key, Number(key)] : [key];
}
