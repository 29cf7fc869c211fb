// Says what was guessed about a column, and why one that looks like numbers or dates stays text.

import { runError, type StagerunError } from '../../errors.js';
import { exampleText } from '../../frame/expression/type-errors.js';
import { isDecimal, isNumeric, type Unparsed } from '../../frame/expression/types.js';
import { clockChangeFault, zonedTypeName } from '../../frame/expression/zones.js';
import { MASK, shortened } from '../../messages.js';
import { doesNotFit } from '../decimal-columns.js';
import type { ReadContext } from '../format.js';
import {
  eachValue,
  inferWithoutUnparsed,
  type LikelyType,
  likelyTypeOf,
  sampleOf,
  type Texts,
} from './likely-type.js';
import { DEFAULT_CONVENTION, type TypingRules } from './rules.js';
import { patternFor } from './times.js';
import { type Ambiguity, booleanOf, type InferredType } from './type-inference.js';

export const MAX_UNPARSED_VALUES = 5;
export const CLOCK_CHANGE_HINT =
  'give such times an offset, or move the dtype to a schema with "coerce: true", which can drop or quarantine their rows';
const UNITS_HINT =
  'remove the signs with a replace step and convert it with astype, or set its "dtype" to str to use it as text';

/** Where a column comes from, for messages. */
export interface ColumnOrigin {
  readonly name: string;
  /** The file's name. */
  readonly file: string;
  readonly context: ReadContext;
  readonly lineOf?: (row: number) => number | undefined;
  /** The file of a row, where `file` stands for several. */
  readonly fileOf?: (row: number) => string;
  /** Set where `convertColumn` gets a batch: the rows before it. */
  readonly firstRow?: number;
}

export function logInferredType(
  inferred: InferredType,
  rules: TypingRules,
  { name, file, context }: ColumnOrigin,
): void {
  const { log } = context;
  const column = `${file}: column "${name}"`;
  if (inferred.kind === 'time' && inferred.style.layout) {
    const message = `${column} has dates written as ${inferred.style.format}`;
    // If all dates are firsts of the month, one typo such as 01/13/2024 would swap day and month in every one.
    if (inferred.style.format.startsWith('%m') && rules.dayfirst === undefined) {
      log.warn({
        message: `${message}, with the month first`,
        hint: 'set "dayfirst: false" under "load" to confirm it',
      });
    } else log.info(message);
  } else if (inferred.kind === 'time' && inferred.style.format.includes('%y')) {
    log.warn({
      message: `${column} has years of two digits, which are read as 1969 to 2068`,
      hint: 'earlier dates, such as dates of birth, need all four digits in the file',
    });
  } else if (inferred.kind === 'number') {
    const { decimal, thousands } = inferred.style;
    if (rules.wanted && isDecimal(rules.wanted) && inferred.type === 'float')
      log.warn(doesNotFit(column, rules.wanted, 'float'));
    if (inferred.dropsZeros) {
      log.warn({
        message: `${column} is read as numbers, but only some of its values have trailing zeros: if they are codes, such as 1.10 and 1.1, those become one`,
        hint: 'under "load", set its "dtype" to str to keep the text, or to float to confirm that they are numbers',
      });
    }
    if (thousands && !rules.thousands) log.info(`${column} has "${thousands}" between thousands`);
    if (decimal !== ',' || rules.decimal || inferred.type === 'integer') return;
    const message = `${column} has a decimal comma`;
    if ((rules.convention ?? DEFAULT_CONVENTION).decimalComma === 'read') log.info(message);
    else log.warn({ message, hint: 'set decimal: "," to confirm it, or "dtype: str" if these are lists' });
  }
}

/** Why a column stays text, if most of it looks like numbers or dates. Warns where the user should know. */
export function explainText(
  texts: Texts,
  ambiguity: Ambiguity | undefined,
  rules: TypingRules,
  origin: ColumnOrigin,
  timeOnly = false,
): Unparsed | undefined {
  if (ambiguity?.about === 'codes') return undefined;
  const sample = sampleOf(texts, rules);
  const likely = likelyTypeOf(sample, ambiguity, rules);
  if (!likely || (timeOnly && !likely.time)) return undefined;
  const withoutUnparsed = ambiguity ? undefined : inferWithoutUnparsed(texts, likely, rules);
  const pattern = likely.time && patternFor(likely.time, sample.find(likely.fits) ?? '');
  // No single value is to blame while the other values can be read in two ways.
  if (
    withoutUnparsed?.kind === 'text' &&
    (withoutUnparsed.ambiguity?.about === 'separator' || withoutUnparsed.ambiguity?.about === 'order')
  )
    return report({ ...likely, fits: () => true }, withoutUnparsed.ambiguity, pattern, texts, rules, origin);
  const unparsed = report(likely, ambiguity, pattern, texts, rules, origin);
  // Values may be converted one by one only where those that fit leave one way to read them.
  if (withoutUnparsed?.kind === 'number') return { ...unparsed, ...withoutUnparsed.style };
  return withoutUnparsed?.kind === 'time' && pattern ? { ...unparsed, dateFormat: pattern } : unparsed;
}

function report(
  { looksLike, fits, hasUnits }: LikelyType,
  ambiguity: Ambiguity | undefined,
  pattern: string | undefined,
  texts: Texts,
  rules: TypingRules,
  origin: ColumnOrigin,
): Unparsed {
  const examples = firstUnparsedValues(texts, fits, rules, origin);
  const [cause, hint] = ambiguity
    ? describe(ambiguity, pattern)
    : [`it looks like ${looksLike}s, but holds`, hasUnits ? UNITS_HINT : unparsedHint(looksLike)];
  const message = `${origin.file}: column "${origin.name}" stays text: ${cause}${listed(examples)}`;
  if (examples.some(({ value }) => value === origin.name)) {
    origin.context.log.warn({
      message,
      hint: 'the header seems to be repeated there; "skiprows" leaves lines out',
    });
  } else if (ambiguity || looksLike === 'date') origin.context.log.warn({ message, hint });
  else origin.context.log.info(message);
  return { looksLike, file: origin.file, examples, hint };
}

/** The error for a column that is not of the type that the load options ask for. */
export function wrongTypeError(
  texts: Texts,
  ambiguity: Ambiguity | undefined,
  rules: TypingRules,
  origin: ColumnOrigin,
): StagerunError {
  const { wanted = 'string' } = rules;
  const sample = sampleOf(texts, rules);
  const likely = likelyTypeOf(sample, ambiguity, rules);
  const isTime = wanted === 'time' || !(isNumeric(wanted) || wanted === 'boolean');
  const fits = likely?.fits ?? ((text) => wanted === 'boolean' && booleanOf(text, true) !== null);
  const examples = firstUnparsedValues(texts, fits, rules, origin);
  const [cause, hint] = ambiguity
    ? describe(ambiguity, likely?.time && patternFor(likely.time, sample[0] ?? ''))
    : [
        'it holds',
        isTime ? unparsedHint('date') : 'list values that mean "missing" in "na_values", or change "dtype"',
      ];
  const type =
    wanted === 'time' ? 'dates' : zonedTypeName({ type: wanted, parameters: { zone: rules.localZone } });
  const { line, file = origin.file } = examples[0] ?? {};
  return runError(
    `column "${origin.name}" of "${file}" cannot be read as ${type}: ${cause}${listed(examples)}`,
    {
      hint,
      position: line === undefined ? undefined : { file, line },
    },
  );
}

/** Nine digits or more, but not those of an ISO date or of a fraction of a second. */
const IDENTIFIER = /(?<!\d|:\d\d\.)(?!\d{4}-\d\d-\d\d\b)\d(?:[ -]{0,2}\d){8,}/g;

/** A value as a message may show it. What could be an NHS number is hidden in every column. */
export function shownValue(text: string, { name, context }: Pick<ColumnOrigin, 'name' | 'context'>): string {
  if (context.isSensitive?.(name)) return MASK;
  const shown = text.slice(0, 100).replace(IDENTIFIER, (digits) => digits.replace(/\d/g, '*'));
  return shortened(shown, 61);
}

function listed(examples: Unparsed['examples']): string {
  return examples.map((example) => ` ${exampleText(example)}`).join(',');
}

function unparsedHint(looksLike: Unparsed['looksLike']): string {
  const options = looksLike === 'date' ? 'set "dayfirst" or "date_format"' : 'set "decimal" and "thousands"';
  const codes = looksLike === 'date' ? '' : '; if they are codes, set its "dtype" to str';
  return `correct the values, list those that mean "missing" in "na_values", or ${options} under "load"${codes}`;
}

function describe(ambiguity: Ambiguity, pattern = '%d/%m/%Y'): [cause: string, hint: string] {
  const dtype = 'set its "dtype" to float to read numbers, or to str to keep the text';
  switch (ambiguity.about) {
    case 'clocks':
      return [`a local time ${clockChangeFault(ambiguity.zone)}:`, CLOCK_CHANGE_HINT];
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
        'give all of them an offset, or name the zone of the others in its "dtype", such as "datetime64[ns, Europe/London]"',
      ];
    case 'precision':
      return [
        'times are kept to the microsecond, which is six decimals of a second, and there are more in',
        'set "truncate_times: true" under "load" to round them down, or set its "dtype" to str to keep the text',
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

function firstUnparsedValues(
  texts: Texts,
  fits: LikelyType['fits'],
  rules: TypingRules,
  origin: ColumnOrigin,
): Unparsed['examples'] {
  const firstRows = new Map<string, number>();
  eachValue(texts, rules, 1, (text, row) => {
    if (!firstRows.has(text) && !fits(text)) firstRows.set(text, row);
    return firstRows.size < MAX_UNPARSED_VALUES;
  });
  return [...firstRows].map(([text, row]) => ({
    value: shownValue(text, origin),
    line: origin.lineOf?.(row),
    ...(origin.fileOf && { file: origin.fileOf(row) }),
  }));
}
