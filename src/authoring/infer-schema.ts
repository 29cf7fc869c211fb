// Checks are written as keys of their column. There pandera ignores those that it lacks, such as `nhs_number`.
import { MISSING_MARKERS } from '../frame/expression/convert.js';
import { cast, column, isIn, isPresent, summary } from '../frame/expression/tree.js';
import { type ColumnType, isDecimal, isNumeric, zoneOf } from '../frame/expression/types.js';
import type { Frame } from '../frame/frame.js';
import type { Log } from '../log.js';
import { capitalised, counted } from '../messages.js';
import { checkNhsNumber } from '../steps/uk/nhs-rules.js';
import type { Mapping } from '../yaml/mapping.js';
import { categoriesOf } from './categories.js';
import { type ColumnProfile, countRows, type FileProfile, profileFile } from './profile-file.js';
import { yamlScalar } from './yaml-scalar.js';

/** In pandas, the types with a capital or a long name are those that can hold a missing value. */
const DTYPES: Partial<Record<ColumnType, string>> = {
  string: 'str',
  integer: 'Int64',
  float: 'float64',
  boolean: 'boolean',
  date: 'date',
  datetime: 'datetime64[ns]',
  instant: 'datetime64[ns, UTC]',
  list: 'object',
  struct: 'object',
};

const MISSING_TO_PANDAS = [...MISSING_MARKERS, 'None'];

interface InferOptions {
  readonly load?: Mapping;
  /** Columns of which nothing but the type is to be said. */
  readonly sensitive?: readonly string[];
}

/** The text of a schema that the file passes. */
export async function inferSchema(
  path: string,
  { load = {}, sensitive = [] }: InferOptions,
  log: Log,
): Promise<string> {
  const profile = await profileFile(path, load, log);
  profile.frame.require(sensitive);
  const numeric = profile.columns.filter(
    ({ personalData, type }) => personalData?.isConfident && isNumeric(type),
  );
  const asText = await profile.withText(numeric);
  const lines = [
    '# Inferred from one file. Change what is not true of all your data.',
    'schema_type: dataframe',
    'coerce: true',
    profile.columns.length === 0 ? 'columns: {}' : 'columns:',
  ];
  for (const found of profile.columns) {
    const type = numeric.includes(found) && (await readsAsText(asText, found)) ? 'string' : found.type;
    const dtype = isDecimal(type) ? capitalised(type) : DTYPES[type]?.replace('UTC', zoneOf(found) ?? 'UTC');
    const keys = [
      ...(dtype ? [`dtype: ${yamlScalar(dtype)}`] : []),
      `nullable: ${await mayBeMissing(profile, found)}`,
      ...(found.isKey ? ['unique: true'] : []),
      ...identifierCheck(found),
      ...(found.personalData || sensitive.includes(found.name)
        ? ['sensitive: true']
        : await limits(profile, found)),
    ];
    lines.push(`  ${yamlScalar(found.name)}:`, ...keys.map((key) => `    ${key}`));
  }
  return `${lines.join('\n')}\n`;
}

/** Text keeps the leading zero of a Scottish number, unless this file has lost it already. */
async function readsAsText(frame: Frame, { name, present, personalData }: ColumnProfile): Promise<boolean> {
  const text = cast(column(name), 'string');
  return (
    (await countRows(frame, isPresent(text))) === present &&
    (await countRows(frame, checkNhsNumber(text).isValid)) === personalData?.valid
  );
}

async function mayBeMissing(
  { frame, rows }: FileProfile,
  { name, type, present }: ColumnProfile,
): Promise<boolean> {
  if (present < rows || rows === 0) return true;
  return type === 'string' && (await countRows(frame, isIn(column(name), MISSING_TO_PANDAS))) > 0;
}

function identifierCheck({ personalData, present }: ColumnProfile): string[] {
  if (!personalData?.isConfident) return [];
  if (personalData.valid === present) return [`${personalData.check}: true`];
  return [
    `${personalData.check}: {on_failure: warn} # ${counted(present - personalData.valid, 'value fails', 'values fail')}`,
  ];
}

/** The minimum and maximum are somebody's values, so the schema gives only the sign and the number of digits. */
async function limits(profile: FileProfile, found: ColumnProfile): Promise<string[]> {
  const categories = await categoriesOf(profile, found);
  if (categories) return [`isin: [${categories.map(yamlScalar).join(', ')}]`];
  if (!isNumeric(found.type) || found.present === 0) return [];
  const value = column(found.name);
  const ends = await profile.frame.summarise([summary('min', value), summary('max', value)]);
  const [min = 0, max = 0] = ends.map(Number);
  const ceiling = 10 ** String(Math.floor(Math.max(1, max))).length;
  const isCapped = min >= 0 && max < 1e15 && !found.isIdentifier;
  return [
    ...(min >= 0 ? ['greater_than_or_equal_to: 0'] : []),
    ...(isCapped ? [`less_than: ${ceiling}`] : []),
  ];
}
