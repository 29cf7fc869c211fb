import { escapePlaceholders } from '../config/placeholder.js';
import { yamlText } from '../dvc/yaml-text.js';
import { cast, column, isPresent, summary } from '../frame/expression/tree.js';
import type { Mapping } from '../yaml/mapping.js';
import { columnSource } from './column-source.js';
import type { ColumnProfile, FileProfile } from './profile-file.js';
import { yamlScalar } from './yaml-scalar.js';

export interface StageNames {
  readonly stage: string;
  readonly input: string;
  readonly output: string;
}

/** The lines of a stage that checks a file and copies it. */
export async function firstStage(profile: FileProfile, names: StageNames, load: Mapping): Promise<string[]> {
  const codes = load.dtype === undefined ? await codesLikeNumbers(profile) : [];
  const example = profile.columns.find(({ present }) => present < profile.rows) ?? profile.columns[0];
  const keys = [
    'load:',
    '  # A file, a glob or a list. Add "dtype: str" to keep numbers and dates as they are spelt.',
    `  path: ${scalar(names.input)}`,
    ...(Object.keys(load).length === 0
      ? []
      : indented(escapePlaceholders(yamlText(load)).trimEnd().split('\n'))),
    ...(codes.length === 0
      ? []
      : [
          '  # As numbers, two values such as 1.1 and 1.10 would become one.',
          `  dtype: {${codes.map(({ name }) => `${scalar(name)}: str`).join(', ')}}`,
        ]),
    '# Steps change the table, in order. "stagerun steps" lists them.',
    '# transformations:',
    '#   - id: filter',
    `#     criteria: ${scalar(`d => ${columnSource(example?.name ?? 'age')} != null`)}`,
    '# Nothing is written if a check fails. Add "on_failure: warn" or "on_failure: drop" to go on.',
    'validations:',
    ...indented(checksFor(profile)),
    'write:',
    `  path: ${scalar(names.output)}`,
  ];
  return [`${names.stage}:`, ...indented(keys)];
}

function checksFor({ rows, columns }: FileProfile): string[] {
  const check = (id: string, found: ColumnProfile | undefined) =>
    found ? [`- id: ${id}`, `  column: ${scalar(found.name)}`] : [];
  const full = columns.filter(({ present }) => present === rows);
  const recognised = columns.flatMap((found) => {
    const { personalData, present } = found;
    if (!personalData?.isConfident) return [];
    return [
      ...check(personalData.check, found),
      ...(personalData.valid < present ? ['  on_failure: warn'] : []),
    ];
  });
  return [
    '- id: row_count',
    `  min_value: ${Math.min(rows, 1)}`,
    ...check('not_null', full.find(({ isIdentifier }) => isIdentifier) ?? full[0]),
    ...check(
      'unique',
      columns.find(({ isKey }) => isKey),
    ),
    ...recognised,
  ];
}

/** Columns of floats that have more spellings than values, as diagnosis codes and versions do. */
async function codesLikeNumbers({ columns, withText }: FileProfile): Promise<ColumnProfile[]> {
  const floats = columns.filter(({ type, personalData }) => type === 'float' && !personalData);
  const text = await withText(floats);
  const codes: ColumnProfile[] = [];
  for (const found of floats) {
    const value = column(found.name);
    const [spellings] = await text
      .filter(isPresent(cast(value, 'float')))
      .summarise([summary('count_distinct', value)]);
    if (Number(spellings) > found.distinct) codes.push(found);
  }
  return codes;
}

function scalar(text: string): string {
  return yamlScalar(escapePlaceholders(text));
}

function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}
