import { generateNhsNumbers } from '../../src/steps/uk/generate.js';

const numbers = generateNhsNumbers({ count: 40 });

/** Forty made-up visits, with a column of each kind. */
export const patients = numbers.map((nhs, row) => ({
  visit_id: 7001 + row,
  ref: nhs,
  surname: row % 2 ? 'Aardvark' : 'Zebra',
  born: `19${41 + row}-03-17`,
  seen: `2024-05-06 07:${10 + row}:00`,
  sent: `2024-05-06T07:${10 + row}:00+01:00`,
  home: row === 3 ? 'unknown' : `LS${row + 1} 4AP`,
  age: row === 5 ? '' : 43 + row,
  change: row - 20.25,
  smoker: row % 2 ? 'yes' : 'no',
  allergy: row % 2 ? 'None' : 'nuts',
  urgent: row === 7 ? '' : row % 2 === 0,
  diagnosis: row === 0 ? 'kuru' : 'flu',
  blank: '',
  on: row % 2 ? '007' : '010',
  2024: row,
  'cost: ${net} [£]': 12.5,
}));

export const patientsCsv = [Object.keys(patients[0]), ...patients.map(Object.values)]
  .map((cells) => `${cells.join(',')}\n`)
  .join('');
