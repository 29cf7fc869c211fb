import { expect, test } from 'vitest';
import { columnOf, tableOf } from '../../../src/frame/table/table.js';
import { onEachEngine } from '../../support/tables.js';
import { runStep } from './built-ins.js';

const NAMES = ['__proto__', 'a"b', '0', 'A', 'a'];
const [first] = NAMES;

const steps = [
  { id: 'split', by: 'random', stratify: first, size: 0.5, left_split_key: 'left', right_split_key: 'right' },
  { id: 'combine', source_column: 'constructor' },
  { id: 'add_date_offset_to_column', column: first, months: 1, hours: 1 },
  { id: 'clean_names' },
  { id: 'fillna', value: JSON.parse('{"__proto__": 1, "0": "x"}') },
  { id: 'fillna', method: 'ffill', limit: 1 },
  { id: 'dropna', thresh: 0 },
  { id: 'dropna', axis: 1, thresh: 0 },
  { id: 'drop_duplicates', subset: 0, keep: 'last' },
  { id: 'sort_values', by: NAMES },
  { id: 'tail' },
  { id: 'astype', dtype: 'uint8' },
  { id: 'replace', to_replace: [null, 'x'], value: [0, 1] },
  { id: 'replace', regex: 'x', value: 'y' },
  { id: 'clip', lower: { 0: 1 }, upper: 2 },
  { id: 'round', decimals: { A: -1 } },
  { id: 'set_index', keys: ['a', 0], verify_integrity: true },
  ...['StandardScaler', 'OneHotEncoder', 'OrdinalEncoder', 'SimpleImputer'].map((class_name) => ({
    id: 'column_transformer_fit_transform',
    transformers: [{ class_name, columns: [first, 'a"b'] }],
    remainder: 'passthrough',
  })),
];

onEachEngine('tables with odd names and no values', (frameOf) => {
  const blank = (rows) =>
    frameOf(tableOf(NAMES.map((name) => columnOf({ name, type: 'empty' }, Array(rows).fill(null)))));

  test.each(steps)('flow through %j', async (step) => {
    for (const rows of [0, 1]) {
      const tables = await Promise.all(
        Object.values(await runStep(step, blank(rows))).map((frame) => frame.collect()),
      );
      expect(tables.reduce((sum, { rowCount }) => sum + rowCount, 0)).toBe(rows);
    }
  });

  test('are transposed', async () => {
    expect((await runStep({ id: 'transpose' }, blank(0))).data.names).toEqual(['index']);
    expect(await (await runStep({ id: 'transpose' }, blank(1))).data.count()).toBe(NAMES.length);
  });
});
