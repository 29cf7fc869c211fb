import { describe, expect, test } from 'vitest';
import { expectSameLoad } from '../../engines/duckdb/agreement.js';
import { fileWith, load } from '../csv/load.js';

const csv = (cells) => `k,v\n${cells.map((cell) => `a,${cell}\n`).join('')}`;
/** The first cell fills all that DuckDB guesses from, so the others come as a surprise. */
const late = (cells) => csv([...Array(600).fill(cells[0]), ...cells]);

async function warningsOnBothEngines(cells, options = {}) {
  await expectSameLoad(fileWith(late(cells), options));
  const { warnings } = await load(csv(cells), options);
  expect((await load(late(cells), options)).warnings).toHaveLength(warnings.length);
  return warnings;
}

describe('trailing zeros', () => {
  test.each([
    [['1.10', '1.1']],
    [['1.1', '1.10']],
    [['401.9', '250.01', '250.00']],
    [['428', '0.5', '428.0']],
    [['0.5', '428.0', '0', '10']],
    [['12.25', '1.5', '12.250']],
    [['1.1', ' 1.10']],
  ])('%j may be codes', async (cells) => {
    expect(await warningsOnBothEngines(cells)).toEqual([expect.stringContaining('trailing zeros')]);
    expect((await load(csv(cells), { dtype: { v: 'float' } })).warnings).toEqual([]);
  });

  test.each([
    [['12.50', '3.00', '0.99', '0']],
    [['1.0', '2.25', '0.30000000000000004', '1e-05']],
    [['1.5', '10', '2.25']],
  ])('%j are numbers', async (cells) => {
    expect(await warningsOnBothEngines(cells)).toEqual([]);
    expect((await load(csv(cells))).columns.v).toEqual(cells.map(Number));
  });
});

describe('a word for missing in a column of text', () => {
  test.each([[['GB', 'NA']], [['NULL']], [['x', 'NULL', '#N/A']]])(
    '%j is kept, with a warning',
    async (cells) => {
      expect(await warningsOnBothEngines(cells)).toEqual([
        expect.stringContaining('not missing as in pandas'),
      ]);
      expect((await load(csv(cells))).columns.v).toEqual(cells);
    },
  );

  test.each([
    [{ na_values: 'NULL' }, null],
    [{ keep_default_na: false }, 'NULL'],
  ])('%j settles it', async (options, value) => {
    expect(await load(csv(['x', 'NULL']), options)).toMatchObject({
      columns: { v: ['x', value] },
      warnings: [],
    });
  });
});

test('numbers that a spreadsheet shortened stay text, even if none escaped', async () => {
  const cells = ['9.99E+09', '4.01023E+11'];
  expect(await warningsOnBothEngines(cells)).toEqual([expect.stringContaining('has cut digits')]);
  expect((await load(csv(cells))).columns.v).toEqual(cells);
});

test('one date does not put the month first without a word', async () => {
  const cells = ['01/02/2024', '01/13/2024'];
  expect(await warningsOnBothEngines(cells)).toEqual([expect.stringContaining('month first')]);
  expect((await load(csv(cells), { dayfirst: false })).warnings).toEqual([]);
});
