// Types a column in which some cells are stored as numbers or dates, and others may be text. The stored cells keep
// their values: only the text is read by `decimal`, `thousands`, `dayfirst` and `date_format`.
import { dayOf, formatDate, formatDatetime, type ParsedTime } from '../../frame/expression/time.js';
import { type ColumnType, isTemporal } from '../../frame/expression/types.js';
import { TextBuilder } from '../../frame/table/builder.js';
import type { Column } from '../../frame/table/table.js';
import type { TextVector } from '../../frame/table/vector.js';
import { type ColumnOrigin, logInferredType } from './explain.js';
import { numberStyles } from './numbers.js';
import { rulesForText, type TypingRules } from './rules.js';
import { timeReader, timeStyles } from './times.js';
import { TypeInference } from './type-inference.js';
import { typeText, withoutNaValues } from './type-text.js';

/** In `text`, a stored number has a decimal point, and a stored date is in ISO 8601. */
export interface MixedCells {
  readonly text: TextVector;
  isStored(row: number): boolean;
}

export function mapText(text: TextVector, change: (cell: string, row: number) => string | null): TextVector {
  const builder = new TextBuilder(text.length);
  for (let row = 0; row < text.length; row++) {
    const cell = text.get(row);
    builder.push(cell === null ? null : change(cell, row));
  }
  return builder.finish();
}

/** The text cells that pass `test`, trimmed. All other rows are missing. */
function textCells({ text, isStored }: MixedCells, test: (cell: string) => boolean): TextVector {
  return mapText(text, (cell, row) => (!isStored(row) && test(cell.trim()) ? cell.trim() : null));
}

function distinct({ pool }: TextVector): string[] {
  return Array.from({ length: pool.size }, (_, code) => pool.get(code));
}

/** Of the text cells that are numbers with a point or a comma: there are none, all are like 1,000, or some are not. */
export type Separators = 'none' | 'thousands' | 'others';

/** `before` are those of earlier rows. */
export function separatorsIn(cells: MixedCells, rules: TypingRules, before: Separators = 'none'): Separators {
  const present = { ...cells, text: withoutNaValues(cells.text, rules) };
  const separated = distinct(textCells(present, (cell) => /^[-+−]?[\d\s'’_]*[.,]\d/.test(cell)));
  if (separated.length === 0 || before === 'others') return before;
  return separated.every((cell) => /^[^.,]+,\d{3}$/.test(cell)) ? 'thousands' : 'others';
}

/** Which of the text cells are missing depends on the type that the column gets, so those stay. */
export function withoutStoredNaValues({ text, isStored }: MixedCells, rules: TypingRules): TextVector {
  const present = withoutNaValues(text, rules);
  return present === text ? text : mapText(text, (cell, row) => (isStored(row) ? present.get(row) : cell));
}

/** Undefined if the text has decimal commas, so that the stored numbers cannot be read by the same rules. */
export function rulesBesideFloats(rules: TypingRules, separators: Separators): TypingRules | undefined {
  if (separators === 'none')
    return { ...rules, decimal: '.', thousands: rules.thousands === '.' ? undefined : rules.thousands };
  return numberStyles(rules).every(({ decimal }) => decimal === ',') ? undefined : { ...rules, decimal: '.' };
}

export function warnOfThousands(
  type: ColumnType,
  separators: Separators,
  rules: TypingRules,
  { name, file, context }: ColumnOrigin,
): void {
  const isGuess = rules.decimal === undefined && rules.thousands === undefined;
  if (!isGuess || type !== 'float' || separators !== 'thousands') return;
  context.log.warn({
    message: `${file}: column "${name}" has text among its numbers, in which "," is read as between thousands`,
    hint: 'under "load", set thousands: "," to confirm it, or decimal: "," if it is a decimal comma',
  });
}

/** The stored cells are numbers with fractions. */
export function typeBesideFloats(cells: MixedCells, rules: TypingRules, origin: ColumnOrigin): Column {
  const [text, separators] = [withoutStoredNaValues(cells, rules), separatorsIn(cells, rules)];
  const withPoints = rulesBesideFloats(rules, separators);
  if (withPoints) {
    const column = typeText(text, withPoints, origin);
    warnOfThousands(column.type, separators, rules, origin);
    return column;
  }
  // With one spelling throughout, a column that stays text can still be converted by a later step.
  const withCommas = mapText(text, (cell, row) => (cells.isStored(row) ? cell.replace('.', ',') : cell));
  const column = typeText(withCommas, rules, origin);
  return column.type === 'string' && !column.unparsed
    ? { ...column, vector: withoutNaValues(text, rulesForText(rules)) }
    : column;
}

/** Some of the stored cells are dates. */
export function typeBesideDates(cells: MixedCells, rules: TypingRules, origin: ColumnOrigin): Column {
  const { wanted, dateFormat, dayfirst } = rules;
  const text = withoutNaValues(cells.text, rulesForText(rules));
  const isoRules = { ...rules, dateFormat: undefined, dayfirst: undefined };
  if (wanted !== undefined && wanted !== 'time' && !isTemporal(wanted)) return typeText(text, rules, origin);
  // Unless a pattern asks for it, a bare year is no date here.
  const textRules: TypingRules = { ...rules, wanted: wanted && dateFormat ? 'time' : undefined };
  const readers = timeStyles(textRules, textRules.wanted !== undefined)
    .filter(({ format }) => format !== 'iso')
    .map(timeReader);
  const written = textCells({ ...cells, text }, (cell) => readers.some((read) => read(cell)));
  const inference = new TypeInference(textRules);
  for (const cell of distinct(written)) inference.add(cell);
  const inferred = inference.result();
  if (inferred.kind === 'empty') return typeText(text, isoRules, origin);
  if (inferred.kind !== 'time') {
    const column = typeText(written, rules, origin);
    const unparsed = column.unparsed && { ...column.unparsed, dateFormat: undefined };
    return { ...column, vector: text, unparsed };
  }
  const read = timeReader(inferred.style);
  const inIso = mapText(text, (cell, row) => {
    const time = written.get(row) === null ? null : read(cell.trim());
    return time ? isoText(time) : cell;
  });
  const column = typeText(inIso, isoRules, origin);
  if (column.type === 'string') return { ...column, vector: text };
  logInferredType(inferred, rules, origin);
  if (dayfirst === undefined && dateFormat === undefined && /^%d.%m/.test(inferred.style.format)) {
    origin.context.log.warn({
      message: `${origin.file}: column "${origin.name}" has date cells beside text with the day first, so a spreadsheet may have swapped day and month in the date cells`,
      hint: 'check them, then set "dayfirst: true" under "load" to confirm them',
    });
  }
  return column;
}

function isoText({ type, micros }: ParsedTime): string {
  if (type === 'date') return formatDate(dayOf(micros));
  return formatDatetime(micros) + (type === 'instant' ? 'Z' : '');
}
