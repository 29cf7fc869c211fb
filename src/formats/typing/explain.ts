// Says what was guessed about a column, and why one that looks like numbers or dates stays text.
import { runError, type StagerunError } from '../../errors.js';
import { isNumeric, typeName, type Unparsed } from '../../expression/types.js';
import type { ReadContext } from '../format.js';
import { integerOf, type NumberStyle, numberNormaliser, numberStyles, Trait, traitsOf } from './numbers.js';
import { NO_HABIT, type TypingRules } from './rules.js';
import { booleanOf, type Doubt, naValueTest, type Reading, Survey } from './survey.js';
import { hasShortYear, patternFor, type TimeStyle, timeReader, timeStyles } from './times.js';

/** Where a column comes from, for messages. */
export interface ColumnOrigin {
  readonly name: string;
  /** The file's name. */
  readonly file: string;
  readonly context: ReadContext;
  readonly lineOf?: (row: number) => number;
}

/** A column's cells, or as many of them as are at hand. */
export interface Texts {
  readonly length: number;
  get(row: number): string | null;
}

interface Suspect {
  readonly looksLike: Unparsed['looksLike'];
  readonly fits: (text: string) => boolean;
  readonly number?: NumberStyle;
  readonly time?: TimeStyle;
}

const SAMPLE_SIZE = 200;
const MAX_STRAYS = 5;

export function reportGuess(
  reading: Reading,
  rules: TypingRules,
  { name, file, context }: ColumnOrigin,
): void {
  const { log } = context;
  const column = `${file}: column "${name}"`;
  if (reading.kind === 'time' && reading.style.layout) {
    log.info(`${column} has dates written as ${reading.style.format}`);
  } else if (reading.kind === 'time' && reading.style.format.includes('%y')) {
    log.warn({
      message: `${column} has years of two digits, which are read as 1969 to 2068`,
      hint: 'earlier dates, such as dates of birth, need all four digits in the file',
    });
  } else if (reading.kind === 'number') {
    const { decimal, thousands } = reading.style;
    if (thousands && !rules.thousands) log.info(`${column} has "${thousands}" between thousands`);
    if (decimal !== ',' || rules.decimal || reading.type === 'integer') return;
    const message = `${column} has a decimal comma`;
    if ((rules.habit ?? NO_HABIT).decimalComma === 'read') log.info(message);
    else log.warn({ message, hint: 'set decimal: "," to confirm it, or "dtype: str" if these are lists' });
  }
}

/** Why a column stays text, if most of it looks like numbers or dates. Warns where the user should know. */
export function explainText(
  texts: Texts,
  doubt: Doubt | undefined,
  rules: TypingRules,
  origin: ColumnOrigin,
  timeOnly = false,
): Unparsed | undefined {
  if (doubt?.about === 'codes') return undefined;
  const sample = sampleOf(texts, rules);
  const suspect = doubt ? suspectOfDoubt(doubt, sample) : majority(sample, rules);
  if (!suspect || (timeOnly && !suspect.time)) return undefined;
  const settled = doubt ? undefined : settledReading(texts, suspect, rules);
  if (settled?.kind === 'text' && settled.doubt?.about === 'separator') {
    return report({ ...suspect, fits: () => true }, settled.doubt, undefined, texts, rules, origin);
  }
  const pattern = suspect.time && patternFor(suspect.time, sample.find(suspect.fits) ?? '');
  const unparsed = report(suspect, doubt, pattern, texts, rules, origin);
  // Values may be converted one by one only where those that fit leave one way to read them.
  if (settled?.kind === 'number') return { ...unparsed, ...settled.style };
  return settled?.kind === 'time' && pattern ? { ...unparsed, dateFormat: pattern } : unparsed;
}

function report(
  { looksLike, fits }: Suspect,
  doubt: Doubt | undefined,
  pattern: string | undefined,
  texts: Texts,
  rules: TypingRules,
  origin: ColumnOrigin,
): Unparsed {
  const strays = straysOf(texts, fits, rules, origin);
  const [cause, hint] = doubt
    ? describe(doubt, pattern)
    : [`it looks like ${looksLike}s, but holds`, strayHint(looksLike)];
  const message = `${origin.file}: column "${origin.name}" stays text: ${cause}${listed(strays)}`;
  if (doubt || looksLike === 'date') origin.context.log.warn({ message, hint });
  else origin.context.log.info(message);
  return { looksLike, file: origin.file, strays, hint };
}

/** The error for a column that is not of the type that the load options ask for. */
export function notAsWanted(
  texts: Texts,
  doubt: Doubt | undefined,
  rules: TypingRules,
  origin: ColumnOrigin,
): StagerunError {
  const { wanted = 'string' } = rules;
  const sample = sampleOf(texts, rules);
  const suspect = doubt ? suspectOfDoubt(doubt, sample) : likeliest(sample, rules);
  const isTime = wanted === 'time' || !(isNumeric(wanted) || wanted === 'boolean');
  const fits = suspect?.fits ?? ((text) => wanted === 'boolean' && booleanOf(text, true) !== null);
  const strays = straysOf(texts, fits, rules, origin);
  const [cause, hint] = doubt
    ? describe(doubt, suspect?.time && patternFor(suspect.time, sample[0] ?? ''))
    : [
        'it holds',
        isTime ? strayHint('date') : 'list values that mean "missing" in "na_values", or change "dtype"',
      ];
  const type = wanted === 'time' ? 'dates' : typeName(wanted);
  const line = strays[0]?.line;
  return runError(
    `column "${origin.name}" of "${origin.file}" cannot be read as ${type}: ${cause}${listed(strays)}`,
    {
      hint,
      position: line === undefined ? undefined : { file: origin.file, line },
    },
  );
}

/** A value as a message may show it. */
export function shownValue(text: string, { name, context }: Pick<ColumnOrigin, 'name' | 'context'>): string {
  if (context.isSensitive?.(name)) return '***';
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
}

function listed(strays: Unparsed['strays']): string {
  const shown = strays.map(({ value, line }) => ` ${JSON.stringify(value)}${line ? ` (line ${line})` : ''}`);
  return shown.join(',');
}

function strayHint(looksLike: Unparsed['looksLike']): string {
  const options = looksLike === 'date' ? 'set "dayfirst" or "date_format"' : 'set "decimal" and "thousands"';
  return `correct the values, list those that mean "missing" in "na_values", or ${options} under "load"`;
}

function describe({ about }: Doubt, pattern = '%d/%m/%Y'): [cause: string, hint: string] {
  const dtype = 'set its "dtype" to float to read numbers, or to str to keep the text';
  switch (about) {
    case 'order':
      return [
        'its dates could have the day or the month first',
        `set "dayfirst: true" or "dayfirst: false" under "load", or a "date_format" such as "${pattern}"`,
      ];
    case 'century':
      return [
        'its years have two digits',
        `set a "date_format" such as "${pattern}"; "dayfirst" does not tell the century`,
      ];
    case 'zones':
      return [
        'some of its times have an offset and some have none, such as',
        'give all of them an offset, or none',
      ];
    case 'separator':
      return [
        'a comma or a point in its numbers could be read in two ways',
        'set decimal: "," or decimal: "." under "load", or "thousands"; or set its "dtype" to str',
      ];
    case 'shortened':
      return [
        'a spreadsheet has cut digits from',
        `export the file again with the column as text, or ${dtype}`,
      ];
    case 'digits':
      return ['a float would lose digits of', dtype];
    default:
      return ['it may hold codes, such as', dtype];
  }
}

/** Visits the trimmed cells that are not missing, until `visit` returns false. */
function eachValue(
  texts: Texts,
  rules: TypingRules,
  step: number,
  visit: (text: string, row: number) => boolean,
): void {
  const isNaValue = naValueTest(rules);
  for (let row = 0; row < texts.length; ) {
    const text = texts.get(row)?.trim();
    const isValue = text && !isNaValue(text) && !rules.markers.includes(text);
    if (isValue && !visit(text, row)) return;
    row += isValue ? step : 1;
  }
}

function sampleOf(texts: Texts, rules: TypingRules): string[] {
  const sample: string[] = [];
  // An odd step does not fall in with rows that alternate.
  eachValue(texts, rules, Math.floor(texts.length / SAMPLE_SIZE) | 1, (text) => sample.push(text) > 0);
  return sample;
}

function straysOf(
  texts: Texts,
  fits: Suspect['fits'],
  rules: TypingRules,
  origin: ColumnOrigin,
): Unparsed['strays'] {
  const firstRows = new Map<string, number>();
  eachValue(texts, rules, 1, (text, row) => {
    if (!firstRows.has(text) && !fits(text)) firstRows.set(text, row);
    return firstRows.size < MAX_STRAYS;
  });
  return [...firstRows].map(([text, row]) => ({
    value: shownValue(text, origin),
    line: origin.lineOf?.(row),
  }));
}

function numberSuspect(number: NumberStyle, accepts: (plain: string) => boolean): Suspect {
  const normalise = numberNormaliser(number);
  const fits = (text: string) => {
    const plain = normalise(text);
    return plain !== undefined && accepts(plain);
  };
  return { looksLike: 'number', number, fits };
}

function suspectOfDoubt(doubt: Doubt, sample: readonly string[]): Suspect {
  if ('format' in doubt.style) {
    const read = timeReader(doubt.style);
    const isZoned = (text: string) => read(text)?.type === 'instant';
    const mostAreZoned = sample.filter(isZoned).length * 2 > sample.length;
    return { looksLike: 'date', time: doubt.style, fits: (text) => isZoned(text) === mostAreZoned };
  }
  const odd: Partial<Record<Doubt['about'], number>> = {
    exponents: Trait.bareExponent,
    shortened: Trait.shortened,
    digits: Trait.inexact,
  };
  return numberSuspect(doubt.style, (plain) => (traitsOf(plain) & (odd[doubt.about] ?? 0)) === 0);
}

/** The style that fits most of the sample. One that the user asked for is returned even if it fits nothing. */
function likeliest(sample: readonly string[], rules: TypingRules): Suspect | undefined {
  const { wanted } = rules;
  if (wanted === 'boolean') return undefined;
  const wantsNumber = wanted === 'integer' || wanted === 'float';
  const accepts = (plain: string) => wanted !== 'integer' || integerOf(plain) !== null;
  const numbers =
    wanted && !wantsNumber ? [] : numberStyles(rules).map((style) => numberSuspect(style, accepts));
  const times = (wantsNumber ? [] : timeStyles(rules, wanted !== undefined))
    .filter((style) => !hasShortYear(style))
    .map((time): Suspect => {
      const read = timeReader(time);
      return { looksLike: 'date', time, fits: (text) => read(text) !== null };
    });
  const withDigits = sample.filter((text) => /\d/.test(text));
  let best: Suspect | undefined;
  let most = wanted ? -1 : 0;
  for (const suspect of [...numbers, ...times]) {
    const count = withDigits.filter(suspect.fits).length;
    if (count > most) [best, most] = [suspect, count];
  }
  return best;
}

/** What at least half of the sample looks like. Dates in the order that `dayfirst` rules out count too. */
function majority(sample: readonly string[], rules: TypingRules): Suspect | undefined {
  const suspect = likeliest(sample, { ...rules, dayfirst: undefined });
  const fitting = suspect ? sample.filter(suspect.fits) : [];
  if (!suspect || fitting.length * 2 < sample.length) return undefined;
  if (suspect.number) return fitting.some((text) => /^(?:0\d|\+\d+$)/.test(text)) ? undefined : suspect;
  return rules.dayfirst === undefined
    ? suspect
    : (likeliest(sample, rules) ?? { ...suspect, fits: () => false });
}

/** How the column would be read without its strays. */
function settledReading(texts: Texts, { fits }: Suspect, rules: TypingRules): Reading {
  const survey = new Survey(rules);
  eachValue(texts, rules, 1, (text) => {
    if (fits(text)) survey.add(text);
    return true;
  });
  return survey.reading();
}
