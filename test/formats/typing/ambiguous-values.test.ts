import { describe, expect, test } from 'vitest';
import { expectSameLoad } from '../../engines/duckdb/agreement.js';
import { projectWith } from '../../support/project.js';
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
  ])('%j ends the warning', async (options, value) => {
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

test('one date does not put the month first without a warning', async () => {
  const cells = ['01/02/2024', '01/13/2024'];
  expect(await warningsOnBothEngines(cells)).toEqual([expect.stringContaining('month first')]);
  expect((await load(csv(cells), { dayfirst: false })).warnings).toEqual([]);
});

describe.each(['arquero', 'duckdb'])('zeros that every value is padded with, on %s', (engine) => {
  const codes = ['250.00', '401.10', '428.22'];
  async function run(cells, { load = {}, write = {}, transformations = [] } = {}) {
    const stage = {
      engine,
      load: { path: 'a.csv', ...load },
      transformations,
      write: { path: 'out.csv', ...write },
    };
    const project = projectWith(
      { s: stage },
      { 'a.csv': `id,v\n${cells.map((cell) => `1,${cell}\n`).join('')}` },
    );
    await project.run();
    return { project, lines: project.logged.filter((line) => line.includes('trailing zeros')) };
  }
  const many = (cell) => Array(3000).fill(cell);

  test.each([
    ['two decimals', codes, {}, /"v".*"dtype" str.*float_format: "%.2f"/],
    ['one decimal, and a late zero', [...many('401.9'), '401.0'], {}, /"%.1f"/],
    ['a new name', codes, { transformations: [{ id: 'rename', columns: { v: 'w' } }] }, /"w"/],
    [
      'several files, once',
      codes,
      {
        transformations: [
          { id: 'split', by: 'random', size: 0.5, left_split_key: 'l', right_split_key: 'r' },
        ],
        write: { path: 'out/${key}.csv' },
      },
      /"v"/,
    ],
    ['another format', codes, { write: { path: 'out.jsonl' } }, /"dtype" str under "load" keeps them\)$/],
  ])('%s: the log says that they are not written', async (_, cells, stage, line) => {
    const { project, lines } = await run(cells, stage);
    expect(lines).toEqual([expect.stringMatching(line)]);
    expect(project.warnings).toEqual([]);
  });

  test.each([
    ['no zero is lost', ['1.25', '2.75'], {}],
    ['pandas wrote them', [...many('1.0'), '2.25'], {}],
    ['they are measurements', ['1.0', '0.123456789012345'], {}],
    ['they are declared numbers', codes, { load: { dtype: { v: 'float' } } }],
    ['they are not written', codes, { write: { columns: ['id'] } }],
    ['they are computed', codes, { transformations: [{ id: 'derive', values: { v: 'd => d.v * 2' } }] }],
  ])('there is no line if %s', async (_, cells, stage) => {
    expect((await run(cells, stage)).lines).toEqual([]);
  });

  test.each([{ load: { dtype: { v: 'str' } } }, { write: { float_format: '%.2f' } }])(
    '%j keeps them',
    async (stage) => {
      const { project, lines } = await run(codes, stage);
      expect([project.text('out.csv'), lines]).toEqual([project.text('a.csv'), []]);
    },
  );

  test('making text of them later warns', async () => {
    const { project } = await run(codes, { transformations: [{ id: 'astype', dtype: { v: 'str' } }] });
    expect(JSON.stringify(project.warnings)).toContain('lacks the trailing zeros');
  });
});
