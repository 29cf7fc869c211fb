// Profiles a file's columns, for `init` and `infer-schema`.
import { configurationError } from '../errors.js';
import { column, countWhere, type Expression, summary } from '../frame/expression/tree.js';
import { type Field, isNested } from '../frame/expression/types.js';
import type { Frame } from '../frame/frame.js';
import { hasPersonalName, holdsNhsNumbers, isNamedForNhsNumbers } from '../gate/nhs-columns.js';
import { type Log, silentLog } from '../log.js';
import { loadSingleFile } from '../run/single-file.js';
import { checkNhsNumber } from '../steps/uk/nhs-rules.js';
import { isPostcode } from '../steps/uk/postcode.js';
import type { Mapping } from '../yaml/mapping.js';

/** In fewer rows, values may all differ by chance. */
const MIN_ROWS_FOR_KEY = 10;
const KEY_WORDS = /\b(?:id|key|uuid|guid|identifier|mrn)\b/;

export interface ColumnProfile extends Field {
  readonly present: number;
  readonly distinct: number;
  /** The personal data that it may hold. Even a guess is reason to hide its values. */
  readonly personalData?: {
    readonly check: 'nhs_number' | 'uk_postcode';
    readonly valid: number;
    /** Whether the guess is sure enough to write the check. */
    readonly isConfident: boolean;
  };
  /** Whether it identifies people or records, going by its name or its values. */
  readonly isIdentifier: boolean;
  /** Whether it is an identifier with a different value in every row. */
  readonly isKey: boolean;
}

export interface FileProfile {
  readonly frame: Frame;
  readonly rows: number;
  readonly columns: readonly ColumnProfile[];
  /** Reads the file again, with these columns as they are written. */
  withText(columns: readonly Field[]): Promise<Frame>;
}

export async function profileFile(path: string, options: Mapping, log: Log): Promise<FileProfile> {
  // Which columns are sensitive is not known yet, so the reader's warnings quote no value.
  const frame = await loadSingleFile(path, options, { log, isSensitive: () => true });
  rejectValuesAsNames(frame.names, path);
  const rows = await frame.count();
  const columns: ColumnProfile[] = [];
  for (const field of frame.fields)
    columns.push(await profileColumn(frame.select([field.name]), field, rows));
  return {
    frame,
    rows,
    columns,
    async withText(wanted) {
      if (wanted.length === 0) return frame;
      const textColumns = (name: string) => wanted.some((field) => field.name === name);
      return loadSingleFile(path, options, { log: silentLog, isSensitive: () => true, textColumns });
    },
  };
}

/** `PatientID` and `patient_id` are both "patient id". */
export function wordsIn(name: string): string {
  return name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .replace(/\P{L}+/gu, ' ')
    .toLowerCase();
}

export async function countRows(frame: Frame, condition: Expression): Promise<number> {
  const [count] = await frame.summarise([countWhere(condition)]);
  return Number(count);
}

async function profileColumn(frame: Frame, field: Field, rows: number): Promise<ColumnProfile> {
  const value = column(field.name);
  const counts = await frame.summarise([
    summary('count_present', value),
    ...(isNested(field.type) ? [] : [summary('count_distinct', value)]),
  ]);
  const [present = 0, distinct = 0] = counts.map(Number);
  const personalData = await detectPersonalData(frame, field, present);
  const isIdentifier =
    personalData?.check === 'nhs_number' ||
    (['string', 'integer'].includes(field.type) && KEY_WORDS.test(wordsIn(field.name)));
  const isKey = isIdentifier && distinct === rows && rows >= MIN_ROWS_FOR_KEY;
  return { ...field, present, distinct, personalData, isIdentifier, isKey };
}

async function detectPersonalData(
  frame: Frame,
  field: Field,
  present: number,
): Promise<ColumnProfile['personalData']> {
  const value = column(field.name);
  if (await holdsNhsNumbers(frame, field)) {
    const valid = await countRows(frame, checkNhsNumber(value).isValid);
    // With none valid, they have been pseudonymised. Among a few ids or timestamps, a third may pass by chance.
    const isConfident = isNamedForNhsNumbers(field.name) ? valid > 0 : valid * 2 > present;
    return { check: 'nhs_number', valid, isConfident };
  }
  const valid = field.type === 'string' ? await countRows(frame, isPostcode(value)) : 0;
  return valid * 2 > present ? { check: 'uk_postcode', valid, isConfident: true } : undefined;
}

/** The names get written out, and in a file with no header they are somebody's values. */
function rejectValuesAsNames(names: readonly string[], path: string): void {
  if (!hasPersonalName(names)) return;
  throw configurationError(`the header of "${path}" holds an NHS number or a postcode, so it may be a row`, {
    hint: 'add --load "header: null", or name the columns with --load "names: [a, b]"',
  });
}
