import { expect, test } from 'vitest';
import { parseRolling } from '../../src/steps/transformations/arquero/rolling.js';
import { columnsIn, onEachEngine } from '../support/tables.js';
import { python } from './peers.js';

const METHODS = {
  'op.valid(d.x)': 'count()',
  'op.sum(d.x)': 'sum()',
  'op.mean(d.x)': 'mean()',
  'op.min(d.x)': 'min()',
  'op.max(d.x)': 'max()',
  'op.median(d.x)': 'median()',
  'op.quantile(d.x, 0.9)': 'quantile(0.9)',
  'op.variance(d.x)': 'var()',
  'op.stdevp(d.x)': 'std(ddof=0)',
};
const FRAMES = {
  'rolling(7, min_periods=1)': [-6, 0],
  'rolling(501, min_periods=1, center=True)': [-250, 250],
  'expanding()': [null, 0],
};
const x = Array.from({ length: 1500 }, (_, row) => (row % 11 === 5 ? null : 100 + 40 * Math.sin(row ** 2)));
const ward = x.map((_, row) => (row % 4 === 0 ? 'A' : 'B'));

const expected = python(
  `import pandas as pd
groups = pd.DataFrame(given["columns"]).groupby("ward").x
def values(code):
    return [None if pd.isna(value) else value for value in eval(code).droplevel(0).sort_index()]
print(json.dumps({frame: [values(f"groups.{frame}.{method}") for method in given["methods"]] for frame in given["frames"]}))`,
  { columns: { ward, x }, frames: Object.keys(FRAMES), methods: Object.values(METHODS) },
);

onEachEngine('rolling frames agree with pandas', (frameOf) => {
  test.each(Object.entries(FRAMES))('%s', async (name, frame) => {
    const values = Object.keys(METHODS).map((rolling) => [rolling, parseRolling({ rolling, frame })]);
    const actual = await columnsIn(frameOf({ ward, x }).groupBy(['ward']).select(values));
    expect(Object.values(actual)).toEqual(
      expected[name].map((column) =>
        column.map((value) => (value === null ? null : expect.closeTo(value, 7))),
      ),
    );
  });
});
