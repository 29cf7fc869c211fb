import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { importDqmarc } from '../../../src/authoring/dqmarc/import-dqmarc.js';
import { runStage } from '../../../src/index.js';
import { silentLog } from '../../../src/log.js';
import { folderWith, writeFiles } from '../../support/folder.js';

function rulesFile(fields) {
  const headings = [...new Set(fields.flatMap(Object.keys))];
  const cell = (value = '') => `"${String(value === true ? 'TRUE' : value).replaceAll('"', '""')}"`;
  return [headings, ...fields.map((field) => headings.map((heading) => cell(field[heading])))].join('\n');
}

async function imported(fields, files = {}) {
  const folder = folderWith({ 'rules/rules.csv': rulesFile(fields), ...files });
  const warnings = [];
  const log = { ...silentLog, warn: ({ message }) => warnings.push(message) };
  return { folder, warnings, yaml: await importDqmarc(join(folder, 'rules/rules.csv'), folder, log) };
}

const complete = { Completeness_NULL: true, Completeness_Empty: true };
const fields = [
  { Field: 'id', Uniqueness_Rows: true, Validity_Range: true, Validity_Range_Numeric: '1|3' },
  {
    Field: 'Care type',
    ...complete,
    Completeness_Encoded: true,
    Completeness_Encoded_Mapping: '.|no',
    Validity_Lookup_Table: true,
    Validity_Lookup_Type: 'File',
    Validity_Lookup_Codes: 'care.csv',
    Consistency_Compare: true,
    Consistency_Compare_Field: 'bed',
    Consistency_Compare_Mapping: '{"day": "0", "night": ["1", "2"]}',
  },
  {
    Field: 'bed',
    ...complete,
    Validity_Lookup_Table: true,
    Validity_Lookup_Type: 'Values',
    Validity_Lookup_Codes: '0| 1',
  },
  {
    Field: 'seen',
    ...complete,
    Date_Format: '%d/%m/%Y %H:%M',
    Validity_Pattern: true,
    Validity_Pattern_Regex: '\\d{2}/\\d{2}/',
    Timeliness_Date_Diff: true,
    Timeliness_Date_Diff_Field: 'logged',
    Timeliness_Date_Diff_Threshold: 10,
    Validity_Date_Range: true,
    Validity_Date_Range_Min: '13/01/2024 00:00',
    Validity_Date_Range_Max: '31/01/2024 00:00',
  },
  {
    Field: 'logged',
    ...complete,
    Date_Format: '%d/%m/%Y %H:%M',
    Validity_Dates_Future: true,
    Validity_Pattern: true,
    Validity_Pattern_Regex: '\\d{2}/',
    Consistency_Date_Relations: true,
    Consistency_Date_Relationship: '>',
    Consistency_Date_Relations_Field: 'seen',
  },
  { Field: 'postcode', Validity_Postcode_UK: true },
];
const data = `id,Care type,bed,seen,logged,postcode
1,day,0,13/01/2024 09:00,13/01/2024 09:09,M1 1AE
1,day,1,13/01/2024 09:00,13/01/2024 09:10,M1 1AE
2,no,2,01/01/2024 09:00,01/01/2024 09:00,M1
3,evening,1,soon,13/01/2200 09:00,M1 1AE
4,evening,,01/01/2024 09:00,,M1 1AE
`;

// The rows are those that DQMaRC 1.0.4 fails, given the same rules and data.
test('the imported validations fail the rows that DQMaRC fails', async () => {
  const { folder, yaml } = await imported(fields, {
    'rules/care.csv': 'Code\nday\nnight\n',
    'data.csv': data,
  });
  writeFiles(folder, { 'params.yaml': `quality:\n  load: {path: data.csv}\n${yaml.replace(/^/gm, '  ')}` });
  const { reports } = await runStage('quality', { params: join(folder, 'params.yaml') });
  const failing = reports[0].checks.filter(({ status }) => status !== 'passed');
  expect(
    failing.map(({ check, column, cases }) => `${check}(${column}) ${cases.map(({ row }) => row)}`),
  ).toEqual([
    'not_null(bed) 5',
    'not_null(logged) 5',
    'unique(id) 1',
    'in_range(id) 5',
    'not_encoded_missing(Care type) 3',
    'allowed_pairs(Care type, bed) 2,4',
    'lookup(Care type) 4',
    'lookup(bed) 3',
    'max_delay(seen, logged) 2,4',
    'in_range(seen) 3',
    'str_matches(seen) 4',
    'date_before(seen, logged) 3',
    'not_in_future(logged) 4',
    'uk_postcode(postcode) 3',
  ]);
});

test.each(['-5|42', '-5||42'])('the range %s', async (Validity_Range_Numeric) => {
  const { yaml } = await imported([{ Field: 'a', Validity_Range: true, Validity_Range_Numeric }]);
  expect(parse(yaml).validations).toMatchObject([{ id: 'in_range', min_value: -5, max_value: 42 }]);
});

test('what the rules leave unsaid gets a warning', async () => {
  const { yaml, warnings } = await imported([
    {
      Field: 'a',
      Accuracy_Gold_Standard: true,
      Validity_Lookup_Table: true,
      Validity_Lookup_Table_Filename: 'gone.csv',
    },
  ]);
  expect(warnings).toEqual([
    expect.stringContaining('"gone.csv" is not beside'),
    expect.stringContaining('gold standard'),
  ]);
  expect(parse(yaml).validations.at(-1)).toMatchObject({ id: 'lookup', path: 'gone.csv' });
  expect(yaml).toContain('# - {id: matches_reference, columns: ["a"]');
});

test.each([
  [{ Field: 'a', Validity_Range: 'yes' }, 'rules.csv:2: "Validity_Range" must be TRUE or FALSE'],
  [{ Field: 'a', Validity_Range: true, Validity_Range_Numeric: '1-3' }, 'must be two numbers'],
  [{ Field: 'a', Validity_Pattern: true }, '"Validity_Pattern_Regex" is empty'],
  [{ Field: 'a', Validity_Rnage: true }, 'did you mean "Validity_Range"'],
  [
    {
      Field: 'a',
      Consistency_Compare: true,
      Consistency_Compare_Field: 'b',
      Consistency_Compare_Mapping: '{',
    },
    'must be JSON',
  ],
  [{ Patient: 'a', Age: 1 }, 'not a DQMaRC rules file'],
])('%j is refused', async (field, message) => {
  await expect(imported([field])).rejects.toThrow(message);
});
