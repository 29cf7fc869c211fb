// Checks are written as keys of their column. There pandera passes over those that it lacks, such as `nhs_number`.
import { MISSING_MARKERS } from '../frame/expression/convert.js';
import { cast, column, isIn, isPresent, summary } from '../frame/expression/tree.js';
import { type ColumnType, isNumeric } from '../frame/expression/types.js';
import type { Frame } from '../frame/frame.js';
import type { Log } from '../log.js';
import { counted } from '../messages.js';
import { checkNhsNumber } from '../steps/uk/nhs-rules.js';
import type { Mapping } from '../yaml/mapping.js';
import { categoriesOf } from './categories.js';
import { countRows, type Survey, type SurveyedColumn, surveyFile } from './profile-file.js';
import { yamlWord } from './yaml-scalar.js';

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
  const survey = await surveyFile(path, load, log);
  survey.frame.require(sensitive);
  const numeric = survey.columns.filter(({ holds, type }) => holds?.isMeant && isNumeric(type));
  const asText = await survey.withText(numeric);
  const lines = [
    '# Inferred from one file. Change what is not true of all your data.',
    'schema_type: dataframe',
    'coerce: true',
    survey.columns.length === 0 ? 'columns: {}' : 'columns:',
  ];
  for (const found of survey.columns) {
    const type = numeric.includes(found) && (await readsAsText(asText, found)) ? 'string' : found.type;
    const dtype = DTYPES[type];
    const keys = [
      ...(dtype ? [`dtype: ${yamlWord(dtype)}`] : []),
      `nullable: ${await mayBeMissing(survey, found)}`,
      ...(found.isKey ? ['unique: true'] : []),
      ...identifierCheck(found),
      ...(found.holds || sensitive.includes(found.name) ? ['sensitive: true'] : await limits(survey, found)),
    ];
    lines.push(`  ${yamlWord(found.name)}:`, ...keys.map((key) => `    ${key}`));
  }
  return `${lines.join('\n')}\n`;
}

/** Text keeps the leading zero of a Scottish number, unless this file has lost it already. */
async function readsAsText(frame: Frame, { name, present, holds }: SurveyedColumn): Promise<boolean> {
  const text = cast(column(name), 'string');
  return (
    (await countRows(frame, isPresent(text))) === present &&
    (await countRows(frame, checkNhsNumber(text).isValid)) === holds?.valid
  );
}

async function mayBeMissing(
  { frame, rows }: Survey,
  { name, type, present }: SurveyedColumn,
): Promise<boolean> {
  if (present < rows || rows === 0) return true;
  return type === 'string' && (await countRows(frame, isIn(column(name), MISSING_TO_PANDAS))) > 0;
}

function identifierCheck({ holds, present }: SurveyedColumn): string[] {
  if (!holds?.isMeant) return [];
  if (holds.valid === present) return [`${holds.check}: true`];
  return [
    `${holds.check}: {on_failure: warn} # ${counted(present - holds.valid, 'value fails', 'values fail')}`,
  ];
}

/** The ends of a range are somebody's values, so only its sign and its number of digits are told. */
async function limits(survey: Survey, found: SurveyedColumn): Promise<string[]> {
  const categories = await categoriesOf(survey, found);
  if (categories) return [`isin: [${categories.map(yamlWord).join(', ')}]`];
  if (!isNumeric(found.type) || found.present === 0) return [];
  const value = column(found.name);
  const ends = await survey.frame.summarise([summary('min', value), summary('max', value)]);
  const [min = 0, max = 0] = ends.map(Number);
  const ceiling = 10 ** String(Math.floor(Math.max(1, max))).length;
  const isCapped = min >= 0 && max < 1e15 && !found.identifies;
  return [
    ...(min >= 0 ? ['greater_than_or_equal_to: 0'] : []),
    ...(isCapped ? [`less_than: ${ceiling}`] : []),
  ];
}
