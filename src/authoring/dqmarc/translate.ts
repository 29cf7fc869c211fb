// DQMaRC's rules as our validations, so that the same rows fail.
import { attempt, type Problem, rejectMistakes } from '../../errors.js';
import { type Mapping, orderedMapping } from '../../yaml/mapping.js';
import { columnSource } from '../column-source.js';
import type { FieldRules, Heading } from './rules-file.js';
import { dateFormatOf, dateRange, lookupCodes, numberIn, numberRange, pairsOf } from './settings.js';

/** DQMaRC counts these as null, besides what pandas does. */
const NULL_WORDS = ['NULL', 'Null', 'None'];

interface Context {
  named(name: string): FieldRules | undefined;
  locate(lookupFile: string): string;
}

/** The rules that check a field's values, and so skip the cells that are incomplete. */
const VALUE_RULES: readonly (readonly [Heading, (field: FieldRules, context: Context) => Mapping])[] = [
  ['Consistency_Compare', comparison],
  ['Consistency_Date_Relations', dateRelation],
  ['Timeliness_Date_Diff', delay],
  ['Validity_Dates_Future', (field) => ({ id: 'not_in_future', ...readableDatesOf(field) })],
  ['Validity_Date_Range', (field) => ({ id: 'in_range', ...dateRange(field), ...readableDatesOf(field) })],
  ['Validity_NHS_Number', () => ({ id: 'nhs_number' })],
  ['Validity_Postcode_UK', () => ({ id: 'uk_postcode' })],
  ['Validity_Lookup_Table', (field, { locate }) => ({ id: 'lookup', ...lookupCodes(field, locate) })],
  ['Validity_Range', (field) => ({ id: 'in_range', ...numberRange(field) })],
  ['Validity_Pattern', (field) => ({ id: 'str_matches', pattern: field.needed('Validity_Pattern_Regex') })],
];

/** Each step only warns, as DQMaRC only reports. `locate` gives the path for a lookup file's name. */
export function validationsFor(fields: readonly FieldRules[], locate: Context['locate']): Mapping[] {
  const context: Context = { named: (name) => fields.find((field) => field.name === name), locate };
  const mistakes: Problem[] = [];
  const ofFields = fields.flatMap((field) => attempt(mistakes, () => fieldSteps(field, context)) ?? []);
  rejectMistakes(mistakes);
  return [...tableSteps(fields, context), ...ofFields].map((step) => ({ ...step, on_failure: 'warn' }));
}

function tableSteps(fields: readonly FieldRules[], context: Context): Mapping[] {
  const having = (...rules: Heading[]): string[] =>
    fields.filter((field) => rules.some((rule) => field.has(rule))).map(({ name }) => name);
  const steps = [
    { id: 'not_null', columns: having('Completeness_NULL', 'Completeness_Empty') },
    { id: 'not_blank', columns: having('Completeness_Empty') },
    {
      id: 'not_encoded_missing',
      columns: having('Completeness_NULL'),
      values: NULL_WORDS,
      case_sensitive: true,
    },
    { id: 'unique', columns: having('Uniqueness_Rows'), report_duplicates: 'exclude_last' },
  ].filter(({ columns }) => columns.length > 0);
  // Patterns and codes are about a value as it is written, and a schema keeps it so as it is loaded.
  const asText = [
    ...having('Validity_Pattern', 'Validity_Lookup_Table'),
    ...fields.filter((field) => field.given('Date_Format')).map(({ name }) => name),
    ...fields
      .filter((field) => field.has('Consistency_Compare') && field.given('Consistency_Compare_Mapping'))
      .flatMap((field) => [field.name, otherIn(field, 'Consistency_Compare_Field')]),
  ].filter((name) => !context.named(name)?.has('Validity_Range'));
  if (asText.length === 0) return steps;
  const columns = orderedMapping(asText.map((name) => [name, { dtype: 'str', nullable: true }]));
  return [{ id: 'validate_schema', schema: { columns } }, ...steps];
}

function fieldSteps(field: FieldRules, context: Context): Mapping[] {
  const column = field.name;
  const conditions = [field, relatedTo(field, context)].flatMap((one) => (one ? isComplete(one) : []));
  const when = conditions.length > 0 ? { when: `d => ${conditions.join(' && ')}` } : {};
  const valueSteps = VALUE_RULES.filter(([rule]) => field.has(rule)).map(([, translate]) => {
    const step = translate(field, context);
    return { id: step.id, column, ...step, ...when };
  });
  if (!field.has('Completeness_Encoded')) return valueSteps;
  return [{ id: 'not_encoded_missing', column, values: codesOf(field), case_sensitive: true }, ...valueSteps];
}

function codesOf(field: FieldRules): string[] {
  return field.has('Completeness_Encoded') ? field.needed('Completeness_Encoded_Mapping').split('|') : [];
}

/** DQMaRC excuses a field from all its rules where the first field that it is compared with is incomplete. */
function relatedTo(field: FieldRules, { named }: Context): FieldRules | undefined {
  if (field.has('Consistency_Compare')) return named(otherIn(field, 'Consistency_Compare_Field'));
  if (field.has('Consistency_Date_Relations'))
    return named(otherIn(field, 'Consistency_Date_Relations_Field'));
  return field.has('Timeliness_Date_Diff') ? named(otherIn(field, 'Timeliness_Date_Diff_Field')) : undefined;
}

function otherIn(field: FieldRules, setting: Heading): string {
  return field.needed(setting).trim();
}

/** The source of a condition, if the field has any rule of completeness. */
function isComplete(field: FieldRules): string[] {
  const words = [
    ...(field.has('Completeness_Empty') ? [''] : []),
    ...(field.has('Completeness_NULL') ? NULL_WORDS : []),
    ...codesOf(field),
  ];
  if (words.length === 0) return [];
  const value = columnSource(field.name);
  return [
    `!op.includes(${JSON.stringify([null, ...new Set(words.map((word) => word.trim()))])}, op.trim(${value}))`,
  ];
}

function readableDatesOf(field: FieldRules): Mapping {
  return { date_format: dateFormatOf(field), skip_unreadable: true };
}

function formatsOf(field: FieldRules, other: string, { named }: Context): Mapping {
  const [own, theirs] = [dateFormatOf(field), dateFormatOf(named(other))];
  return { date_format: own === theirs ? own : { [field.name]: own, [other]: theirs } };
}

function comparison(field: FieldRules): Mapping {
  const other = otherIn(field, 'Consistency_Compare_Field');
  if (field.given('Consistency_Compare_Mapping'))
    return { id: 'allowed_pairs', other_column: other, pairs: pairsOf(field) };
  return { id: 'equal_to', value: { column: other }, dimension: 'consistency' };
}

function dateRelation(field: FieldRules, context: Context): Mapping {
  const other = otherIn(field, 'Consistency_Date_Relations_Field');
  const relation = field.needed('Consistency_Date_Relationship').trim();
  if (!/^[<>]=?$/.test(relation))
    throw field.mistake('Consistency_Date_Relationship', 'must be <, <=, > or >=');
  const [column, other_column] = relation.startsWith('<') ? [field.name, other] : [other, field.name];
  const equality = relation.endsWith('=') && { allow_equal: true };
  return {
    id: 'date_before',
    column,
    other_column,
    ...equality,
    ...formatsOf(field, other, context),
    skip_unreadable: true,
  };
}

function delay(field: FieldRules, context: Context): Mapping {
  const other = otherIn(field, 'Timeliness_Date_Diff_Field');
  const minutes = numberIn(field, 'Timeliness_Date_Diff_Threshold');
  return {
    id: 'max_delay',
    other_column: other,
    minutes,
    include_max: false,
    ...formatsOf(field, other, context),
  };
}
