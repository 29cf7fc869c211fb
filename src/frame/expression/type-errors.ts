import { configurationError, runError, type StagerunError } from '../../errors.js';
import { cellText } from './cast.js';
import { argumentsOf, partsOf, type Typed } from './tree.js';
import {
  type ColumnType,
  type Field,
  isNumeric,
  isTemporal,
  type PlainType,
  plainType,
  typeName,
  type Unparsed,
  zoneOf,
} from './types.js';
import { partBeingTyped, writtenAs } from './written.js';

/** The names of a frame's internal columns start with this. No file can name one. */
export const HIDDEN = '\0';

const PLURALS: Readonly<Record<PlainType, string>> = {
  string: 'text',
  integer: 'whole numbers',
  float: 'numbers',
  boolean: 'true or false',
  date: 'dates',
  datetime: 'dates or datetimes',
  instant: 'dates or datetimes',
  list: 'lists',
  struct: 'structs',
  empty: 'missing values',
  unknown: 'values',
};

/** Operators and functions that give one of their operands. */
const CHOOSING = /^(\? :|if|\?\?|\|\|)$|\b(recode|lag|lead|fill_down|fill_up)$/;

/** For a value that is not of the type that a step needs. */
export function wrongType(
  value: Typed,
  wanted: ColumnType,
  hint = conversionHint(value, wanted),
): StagerunError {
  const unparsed = unparsedError(value.field, wanted);
  if (unparsed) return unparsed;
  return configurationError(`${needs()} ${PLURALS[plainType(wanted)]}, but ${describe(value)}`, {
    mention: mentionOf(value),
    hint,
  });
}

/** For values that are compared or merged, but have no type in common. */
export function mismatchedTypes(a: Typed, b: Typed): StagerunError {
  const [text, other] = a.type === 'string' ? [a, b] : [b, a];
  return (
    unparsedError(text.field, other.type) ??
    configurationError(`the types do not go together: ${describe(a)}, and ${describe(b)}`, {
      mention: mentionOf(a) ?? mentionOf(b),
      hint: mismatchHint(sourceOf(text), sourceOf(other)),
    })
  );
}

function mismatchHint(text: Typed, other: Typed): string {
  if (text.type !== 'string') return conversionHint(text, other.type);
  if (other.kind === 'literal')
    return `to mean text, put it in quotes: "${cellText(other.value, other.type)}"`;
  // Beside a date, text in quotes is more likely a date that is spelt wrongly.
  const isMisspeltDate = isTemporal(other.type) && text.kind === 'literal' && /\d/.test(String(text.value));
  const spelling = CHOOSING.test(partBeingTyped()?.name ?? '') && !isMisspeltDate && spellingOf(other);
  return spelling ? `to make both text, write "" + ${spelling}` : conversionHint(text, other.type);
}

/** Times with no zone are usually local, so taking them for UTC would be an hour out all summer. */
export function rejectMixedZones(fields: readonly (Field | undefined)[]): void {
  const zoned = fields.find((field) => field?.type === 'instant');
  const local = zoned && fields.find((field) => field?.type === 'datetime');
  if (!local || !zoned) return;
  const message =
    local.name === zoned.name
      ? `column "${local.name}" has times with an offset in one table, and times with none in another`
      : `column "${zoned.name}" has times with an offset, and column "${local.name}" has times with none`;
  throw configurationError(message, {
    mention: local.name,
    hint: `say which zone those with none are in, as with {id: astype, dtype: {${local.name}: "datetime64[ns, ${zoneOf(zoned) ?? 'UTC'}]"}}`,
  });
}

/** For a column that was meant to be numbers or dates, where it is needed as such. */
export function unparsedError(field: Field | undefined, wanted?: ColumnType): StagerunError | undefined {
  if (field?.type !== 'string' || !field.unparsed) return undefined;
  const { looksLike, file, examples, hint } = field.unparsed;
  if (wanted && !(looksLike === 'number' ? isNumeric(wanted) : isTemporal(wanted))) return undefined;
  const listed = examples.map(exampleText);
  const cause =
    listed.length > 0 ? `${file} has ${listed.join(', ')} there` : `it was read from ${file} as text`;
  return configurationError(`${needs()} ${looksLike}s in column "${field.name}", but ${cause}`, {
    mention: field.name,
    hint,
  });
}

export function exampleText({ value, file, line }: Unparsed['examples'][number]): string {
  const place = [file, line && `line ${line}`].filter(Boolean).join(', ');
  return `${JSON.stringify(value)}${place && ` (${place})`}`;
}

/** For a strict cast that met a value which it cannot convert. The value is not shown: it may be a patient's. */
export function lostInCast(value: Typed, wanted: ColumnType): StagerunError {
  const name = mentionOf(value);
  const written = isUsersColumn(value) ? undefined : writtenAs(value)?.text;
  const source = written ?? (name === undefined ? undefined : `column "${name}"`);
  const message = `a value${source === undefined ? '' : ` of ${source}`} cannot become ${typeName(wanted)} without being changed`;
  return (
    unparsedError(value.field, wanted) ??
    runError(message, { mention: name, hint: conversionHint(value, wanted) })
  );
}

/** The start of a message about the function or operator that is being typed. A step's own has no name. */
function needs(): string {
  const name = partBeingTyped()?.name;
  return name === undefined ? 'expected' : `${/^\w/.test(name) ? name : `"${name}"`} needs`;
}

function isChoice(part: Typed): boolean {
  return part.kind === 'call' && (part.name === 'if' || part.name === 'choose');
}

/** The arguments that a part's value comes from, which a condition is not. */
function valuesIn(part: Typed): readonly Typed[] {
  return isChoice(part) ? argumentsOf(part).slice(1) : argumentsOf(part);
}

/** A choice between one value and none stands for that value. */
function sourceOf(value: Typed): Typed {
  if (!isChoice(value)) return value;
  const [only, ...others] = valuesIn(value).filter((part) => part.kind !== 'literal' || part.value !== null);
  return only && others.length === 0 ? sourceOf(only) : value;
}

function isUsersColumn(value: Typed): value is Typed & { kind: 'column' } {
  return value.kind === 'column' && !value.name.startsWith(HIDDEN);
}

/** As an operand in an expression. */
function spellingOf(value: Typed): string | undefined {
  if (isUsersColumn(value))
    return /^[a-z_]\w*$/i.test(value.name) ? `d.${value.name}` : `d[${JSON.stringify(value.name)}]`;
  const written = writtenAs(value);
  return written && (/^\w/.test(written.name) ? written.text : `(${written.text})`);
}

function describe(given: Typed): string {
  const value = sourceOf(given);
  const type = value.type === 'string' ? 'text' : typeName(value.type);
  if (value.kind === 'literal') {
    const text = cellText(value.value, value.type);
    return `${value.type === 'string' ? JSON.stringify(text) : text} is ${type}`;
  }
  const written = !isUsersColumn(value) && writtenAs(value);
  if (written) return `${written.text} is ${type}`;
  const name = mentionOf(value);
  if (name === undefined) return `the value is ${type}`;
  return value.kind === 'column' ? `column "${name}" is ${type}` : `the value made from "${name}" is ${type}`;
}

function mentionOf(value: Typed): string | undefined {
  const columns = [...partsOf(value, valuesIn)].filter(isUsersColumn);
  return [value.field?.name, ...columns.map(({ name }) => name)].find(
    (name) => name !== undefined && !name.startsWith(HIDDEN),
  );
}

function conversionHint(value: Typed, wanted: ColumnType): string {
  if (wanted === 'boolean') return 'compare it with something, as in d.count > 0';
  if (value.type === 'string' && isTemporal(wanted)) {
    return value.kind === 'literal'
      ? 'write a date as "2024-01-31", or a datetime as "2024-01-31T09:30:00"'
      : 'read it as dates with "parse_dates" in "load", and "dayfirst" or "date_format" if need be';
  }
  if (isTemporal(value.type) && isNumeric(wanted)) {
    return 'to shift a date, use op.add_days or op.add_months; for the days from one to another, op.days_between';
  }
  return 'set the type with "dtype" in "load", or with an astype step';
}
