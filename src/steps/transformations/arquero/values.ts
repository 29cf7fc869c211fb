// Options that hold expressions.

import { attempt, configurationError, type Problem, rejectMistakes } from '../../../errors.js';
import { parseExpression, type Row } from '../../../frame/expression/syntax/parse.js';
import { column, type Expression, literal } from '../../../frame/expression/tree.js';
import type { Frame } from '../../../frame/frame.js';
import type { Named } from '../../../frame/lowering.js';
import { fits } from '../../../yaml/check-options.js';
import { type DataValue, mapping, scalar, toList } from '../../../yaml/option.js';
import { plainOf } from '../../../yaml/written-value.js';
import { type ColumnSelection, nameAt, notAnEntry, pickerOf, typeWordIn } from '../../selection.js';
import { isTypeName } from '../../type-selector.js';

export const expressionsByName = mapping(scalar);

/** Text is an expression. Any other value stands for itself. */
export function parseValue(given: DataValue, rows?: readonly Row[]): Expression {
  const value = plainOf(given);
  if (typeof value !== 'string') return literal(value);
  // An integer beyond 2^53 is text too, of digits that an expression can read.
  return parseExpression(/^-?\d+$/.test(value) ? value : String(given), rows);
}

/** Parses each value, and reports the mistakes in all of them. */
export function parseEach<Value>(
  values: Readonly<Record<string, Value>>,
  parse: (value: Value) => Expression,
): Named<Expression>[] {
  const problems: Problem[] = [];
  const parsed = Object.entries(values).flatMap(([name, value]): Named<Expression>[] => {
    const expression = attempt(problems, () => parse(value));
    return expression ? [[name, expression]] : [];
  });
  rejectMistakes(problems);
  return parsed;
}

export function isFunctionText(value: unknown): value is string {
  return typeof value === 'string' && /^\s*(?:(?:\w+|\([^()]*\))\s*=>|function\s*\w*\s*\()/.test(value);
}

/** A key with no name of its own: a column, or an expression with `=>`. */
export function parseKey(key: string | number): (frame: Frame) => Expression {
  const expression = isFunctionText(key) ? parseExpression(key) : undefined;
  return (frame) => expression ?? column(nameAt(key, frame));
}

/** Columns, helpers and `{name: expression}`, in any mix. `row` says where the frame's columns are to be found. */
export function parseValueList(given: ColumnSelection): (frame: Frame, row?: Row) => Named<Expression>[] {
  const entries = toList(given);
  const parts = entries.map((entry): ((frame: Frame, row: Row) => Named<Expression>[]) => {
    if (isFunctionText(entry)) {
      throw configurationError('this expression needs a name', {
        mention: entry,
        hint: `write {name: ${JSON.stringify(entry)}}`,
      });
    }
    const word = typeWordIn(entry);
    const pick = word === undefined || isTypeName(word) ? pickerOf(entry) : undefined;
    if (pick) return (frame, row) => pick(frame).map((name) => [name, row(name)]);
    if (!fits(expressionsByName, entry))
      throw notAnEntry(Object.keys(entry).join(', '), '{name: EXPRESSION}');
    const parsed = parseEach(entry, parseValue);
    return (_, row) => (row === column ? parsed : parseEach(entry, (value) => parseValue(value, [row])));
  });
  return (frame, row = column) => {
    frame.require(entries.filter((entry) => typeof entry === 'string'));
    return [...new Map(parts.flatMap((part) => part(frame, row)))];
  };
}

/** The two parts of a named expression, for use with `map`. */
export const nameOf = ([name]: Named<unknown>): string => name;
export const expressionOf = ([, expression]: Named<Expression>): Expression => expression;
