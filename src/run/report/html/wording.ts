// Our terms in the words of someone who does not program.

import type { PlainType } from '../../../frame/expression/types.js';
import { capitalised } from '../../../messages.js';
import type { Dimension } from '../../../steps/validations/policy.js';
import type { CheckReport, CheckStatus } from '../../../steps/validations/report-format.js';
import { ownValue } from '../../../yaml/mapping.js';
import { scoreOf } from '../scores.js';

export type Tone = 'good' | 'fair' | 'bad';

/** Worst first. */
export const STATUSES: Readonly<Record<CheckStatus, { readonly label: string; readonly tone: Tone }>> = {
  failed: { label: 'Must be fixed', tone: 'bad' },
  dropped: { label: 'Removed', tone: 'fair' },
  quarantined: { label: 'Set aside', tone: 'fair' },
  warned: { label: 'Warning', tone: 'fair' },
  tolerated: { label: 'Within the limit', tone: 'fair' },
  passed: { label: 'Passed', tone: 'good' },
};

export function worstFirst(checks: readonly CheckReport[]): CheckReport[] {
  const order = Object.keys(STATUSES);
  return checks.toSorted(
    (a, b) => order.indexOf(a.status) - order.indexOf(b.status) || scoreOf([a]) - scoreOf([b]),
  );
}

export const QUESTIONS: Readonly<Record<Dimension, string>> = {
  completeness: 'Is everything filled in?',
  uniqueness: 'Is each record there once?',
  validity: 'Are the values allowed?',
  consistency: 'Do the values agree?',
  timeliness: 'Was it recorded in time?',
  accuracy: 'Does it match the source?',
};

export const TYPES: Readonly<Record<PlainType, string>> = {
  string: 'Text',
  integer: 'Whole numbers',
  float: 'Numbers',
  boolean: 'True or false',
  date: 'Dates',
  datetime: 'Dates and times',
  instant: 'Dates and times (UTC)',
  list: 'Lists',
  struct: 'Records',
  empty: 'Empty',
  unknown: 'Mixed values',
};

/** For the checks whose id does not speak for itself. */
const CHECKS: Readonly<Record<string, string>> = {
  not_null: 'Filled in',
  notnull: 'Filled in',
  isnull: 'Left empty',
  not_encoded_missing: 'Not a code for unknown',
  required: 'Column exists',
  dtype: 'Right kind of value',
  strict: 'No extra columns',
  ordered: 'Columns in order',
  unique: 'No duplicates',
  duplicated: 'Duplicates',
  isin: 'An allowed value',
  notin: 'Not a banned value',
  greater_than_or_equal_to: 'At least',
  less_than_or_equal_to: 'At most',
  approx_eq: 'Close to',
  str_matches: 'Fits the pattern',
  str_contains: 'Contains',
  str_startswith: 'Starts with',
  str_endswith: 'Ends with',
  str_length: 'Length',
  unique_values_eq: 'Expected values',
  null_fraction: 'Share missing',
  cardinality: 'Number of different values',
  two_sample_ttest: 'Groups compared',
  assert: 'Rule',
  foreign_key: 'In the other table',
  validate_json_schema: 'Fits the schema',
  nhs_number: 'Valid NHS number',
  uk_postcode: 'Valid postcode',
  lookup: 'A known code',
  allowed_pairs: 'Values go together',
  date_before: 'Dates in order',
  max_delay: 'On time',
};

export function checkLabel({ check, name }: Pick<CheckReport, 'check' | 'name'>): string {
  return name ?? ownValue(CHECKS, check) ?? capitalised(check.replaceAll('_', ' '));
}
