import { expect, it } from 'vitest';
import { dataFiles } from '../../support/data-files.js';
import { tableFrom } from '../../support/tables.js';

const table = tableFrom({
  id: [1, 2n ** 60n],
  'kg:float': [70, null],
  'day:date': ['2024-01-31', null],
  ward: ['é', '"'],
});
const written = async (name, options, rows = table) => String(await dataFiles().write(name, rows, options));
const [first, second] = [
  '{"id":1,"kg":70.0,"day":"2024-01-31","ward":"é"}',
  '{"id":1152921504606846976,"kg":null,"day":null,"ward":"\\""}',
];

it('writes one record on each line', async () => {
  expect(await written('t.json')).toBe(`[\n${first},\n${second}\n]\n`);
  expect(await written('t.jsonl')).toBe(`${first}\n${second}\n`);
  expect(await written('t.json', { orient: 'records', lines: true })).toBe(`${first}\n${second}\n`);
});

it('indents as JSON.stringify does', async () => {
  const rows = tableFrom({ a: [1, 2], b: ['x', null] });
  const layouts = {
    records: [
      { a: 1, b: 'x' },
      { a: 2, b: null },
    ],
    columns: { a: { 0: 1, 1: 2 }, b: { 0: 'x', 1: null } },
    index: { 0: { a: 1, b: 'x' }, 1: { a: 2, b: null } },
    values: [
      [1, 'x'],
      [2, null],
    ],
  };
  for (const [orient, value] of Object.entries(layouts)) {
    expect(await written('t.json', { orient, indent: 4 }, rows)).toBe(`${JSON.stringify(value, null, 4)}\n`);
  }
});

it('refuses a layout that lines cannot have', async () => {
  await expect(written('t.jsonl', { orient: 'columns' })).rejects.toThrow('remove "orient"');
});
