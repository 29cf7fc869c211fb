import { ambiguityOf, convert, readText } from '../../frame/expression/convert.js';
import { call, cast, column, type Expression, isPresent, literal } from '../../frame/expression/tree.js';
import { commonType, type DecimalType, type Field, isDecimal } from '../../frame/expression/types.js';
import { type Frame, scratchName } from '../../frame/frame.js';
import type { Named } from '../../frame/lowering.js';

interface KeyMatch {
  /** The same rows in the same order, for a rule's `frame`. */
  readonly frame: Frame;
  /** Whether the other table has the row's key. A missing key is never found. */
  readonly found: Expression;
  /** Those asked for, from the first row that has the key. */
  readonly values: readonly Expression[];
}

/** Finds each row's key in another table. Unlike a join, it never repeats a row. */
export function matchKeys(
  frame: Frame,
  other: Frame,
  on: readonly (readonly [ours: Expression, theirs: Expression])[],
  values: readonly Expression[] = [],
): KeyMatch {
  const nameOf = (label: string | number) => scratchName(`matched ${frame.names.length} ${label}`);
  const keys = on.map(([, theirs], index): Named<Expression> => [nameOf(`key ${index}`), theirs]);
  const added = values.map((value, index): Named<Expression> => [nameOf(index), value]);
  const distinct =
    values.length === 0
      ? other.groupBy(keys).aggregate([])
      : other.distinct(keys.map(([, key]) => key)).select([...keys, ...added]);
  // Comparing the real columns first puts their names in the message if their types differ.
  frame.join(other, { type: 'semi', on });
  return {
    frame: frame.join(
      distinct,
      { type: 'left', on: on.map(([ours], index) => [ours, column(nameOf(`key ${index}`))]) },
      [[nameOf('found'), literal(true)], ...added.map(([name]) => name)],
    ),
    found: isPresent(column(nameOf('found'))),
    values: added.map(([name]) => column(name)),
  };
}

/** One unparsed value leaves a column text in one table and not in the other. The rest of it is then converted. */
export function inOneType(ours: Field, theirs: Field): readonly [Expression, Expression] {
  const [own, other] = [column(ours.name), column(theirs.name)];
  if (
    (hasUnparsedDates(ours) && theirs.type === 'string') ||
    (hasUnparsedDates(theirs) && ours.type === 'string')
  )
    return [inIso(ours), inIso(theirs)];
  // Text with more digits than the decimal has is then missing, and so equals none.
  if (isDecimal(ours.type) && theirs.type === 'string') return [own, asDecimals(theirs, ours.type)];
  if (isDecimal(theirs.type) && ours.type === 'string') return [asDecimals(ours, theirs.type), other];
  // An integer that no float holds is then missing, and so equals none.
  const asFloat = (field: Field) => convert(field, 'float').value;
  const hasFloat = ours.type === 'float' || theirs.type === 'float';
  if (hasFloat && (ours.type === 'integer' || theirs.type === 'integer'))
    return [asFloat(ours), asFloat(theirs)];
  if (commonType(ours.type, theirs.type) || (ours.type !== 'string' && theirs.type !== 'string'))
    return [own, other];
  if (ours.unparsed) return [convert(ours, theirs).value, other];
  if (theirs.unparsed) return [own, convert(theirs, ours).value];
  // A float no longer knows whether it was written 250.10 or 250.1.
  if (hasFloat) return [asFloat(ours), asFloat(theirs)];
  return [cast(own, 'string'), cast(other, 'string')];
}

function asDecimals(text: Field, type: DecimalType): Expression {
  const ambiguity = ambiguityOf(text, type);
  if (ambiguity) throw ambiguity;
  return readText(text, type);
}

function hasUnparsedDates({ unparsed }: Field): boolean {
  return unparsed?.looksLike === 'date' && unparsed.examples.length > 0;
}

/** Two columns of text may spell one date in two ways. A value that is not a date stays as it is. */
function inIso(field: Field): Expression {
  return call('coalesce', cast(convert(field, 'datetime').value, 'string'), column(field.name));
}
