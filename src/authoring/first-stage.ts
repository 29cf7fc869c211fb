import { escapePlaceholders } from '../config/placeholder.js';
import { yamlText } from '../dvc/yaml-text.js';
import { cast, column, isPresent, summary } from '../frame/expression/tree.js';
import type { Mapping } from '../yaml/mapping.js';
import { columnSource } from './column-source.js';
import type { Survey, SurveyedColumn } from './profile-file.js';
import { yamlWord } from './yaml-scalar.js';

export interface StageNames {
  readonly stage: string;
  readonly input: string;
  readonly output: string;
}

/** The lines of a stage that checks a file and copies it. */
export async function firstStage(survey: Survey, names: StageNames, load: Mapping): Promise<string[]> {
  const codes = load.dtype === undefined ? await codesLikeNumbers(survey) : [];
  const example = survey.columns.find(({ present }) => present < survey.rows) ?? survey.columns[0];
  const keys = [
    'load:',
    '  # A file, a glob or a list. Add "dtype: str" to keep numbers and dates as they are spelt.',
    `  path: ${word(names.input)}`,
    ...(Object.keys(load).length === 0
      ? []
      : indented(escapePlaceholders(yamlText(load)).trimEnd().split('\n'))),
    ...(codes.length === 0
      ? []
      : [
          '  # As numbers, two values such as 1.1 and 1.10 would become one.',
          `  dtype: {${codes.map(({ name }) => `${word(name)}: str`).join(', ')}}`,
        ]),
    '# Steps change the table, in order. "stagerun steps" lists them.',
    '# transformations:',
    '#   - id: filter',
    `#     criteria: ${word(`d => ${columnSource(example?.name ?? 'age')} != null`)}`,
    '# Nothing is written if a check fails. Add "on_failure: warn" or "on_failure: drop" to go on.',
    'validations:',
    ...indented(checksFor(survey)),
    'write:',
    `  path: ${word(names.output)}`,
  ];
  return [`${names.stage}:`, ...indented(keys)];
}

function checksFor({ rows, columns }: Survey): string[] {
  const check = (id: string, found: SurveyedColumn | undefined) =>
    found ? [`- id: ${id}`, `  column: ${word(found.name)}`] : [];
  const full = columns.filter(({ present }) => present === rows);
  const recognised = columns.flatMap((found) => {
    const { holds, present } = found;
    if (!holds?.isMeant) return [];
    return [...check(holds.check, found), ...(holds.valid < present ? ['  on_failure: warn'] : [])];
  });
  return [
    '- id: row_count',
    `  min_value: ${Math.min(rows, 1)}`,
    ...check('not_null', full.find(({ identifies }) => identifies) ?? full[0]),
    ...check(
      'unique',
      columns.find(({ isKey }) => isKey),
    ),
    ...recognised,
  ];
}

/** Columns of floats that have more spellings than values, as diagnosis codes and versions do. */
async function codesLikeNumbers({ columns, withText }: Survey): Promise<SurveyedColumn[]> {
  const floats = columns.filter(({ type, holds }) => type === 'float' && !holds);
  const text = await withText(floats);
  const codes: SurveyedColumn[] = [];
  for (const found of floats) {
    const value = column(found.name);
    const [spellings] = await text
      .filter(isPresent(cast(value, 'float')))
      .summarise([summary('count_distinct', value)]);
    if (Number(spellings) > found.distinct) codes.push(found);
  }
  return codes;
}

function word(text: string): string {
  return yamlWord(escapePlaceholders(text));
}

function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}
