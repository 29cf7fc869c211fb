import { expect, test } from 'vitest';
import { twoSamplePValue } from '../../src/steps/validations/statistics/kolmogorov-smirnov.js';
import { tTest } from '../../src/steps/validations/statistics/t-test.js';
import { stepContexts } from '../support/steps.js';
import { onEachEngine } from '../support/tables.js';
import { casesOf, validate } from '../support/validations.js';
import { python } from './peers.js';

function expectClose(ours, theirs, about) {
  expect(Math.abs(ours - theirs), `${JSON.stringify(about)}: ${ours} beside ${theirs}`).toBeLessThanOrEqual(
    1e-8 * Math.abs(theirs) + 1e-300,
  );
}

const SAMPLES = `
import warnings, numpy as np, pandas as pd, pandera.pandas as pa
from scipy import stats
warnings.simplefilter('ignore')
random = np.random.default_rng(1)
def trial(m, n, shift, digits):
    a, b = random.normal(0, 1, m).round(digits), random.normal(shift, 1.05, n).round(digits)
    table = pd.DataFrame({'x': np.r_[a, b], 'group': ['a'] * m + ['b'] * n})
    def passes(relationship):
        check = pa.Hypothesis.two_sample_ttest('a', 'b', 'group', relationship)
        try:
            return pa.DataFrameSchema({'x': pa.Column(float, check), 'group': pa.Column()}).validate(table) is not None
        except pa.errors.SchemaError:
            return False
    low, high = np.quantile(a, [0.25, 0.75])
    return {
        'a': a.tolist(), 'b': b.tolist(), 'ks': list(stats.ks_2samp(a, b)),
        'student': list(stats.ttest_ind(a, b)), 'welch': list(stats.ttest_ind(a, b, equal_var=False)),
        'passes': {name: passes(name) for name in ['equal', 'not_equal', 'greater_than', 'less_than']},
        'zscore': (np.flatnonzero(abs(stats.zscore(a)) > 2) + 1).tolist(),
        'iqr': (np.flatnonzero((a < low - 1.5 * (high - low)) | (a > high + 1.5 * (high - low))) + 1).tolist(),
    }
print(json.dumps([trial(*sizes) for sizes in given]))`;

let trials = [];

onEachEngine('beside SciPy', (frameOf) => {
  test('t-tests, Kolmogorov–Smirnov tests and outliers', async () => {
    const sizes = [
      [3, 4, 1, 6],
      [30, 30, -1, 6],
      [200, 75, 0.3, 1],
      [1000, 3000, 0.5, 6],
      [10001, 50, 0.1, 6],
      [12000, 15000, 0, 2],
    ];
    if (trials.length === 0) trials = python(SAMPLES, sizes);
    for (const { a, b, ...theirs } of trials) {
      const both = frameOf({ x: [...a, ...b, null], group: [...a.map(() => 'a'), ...b.map(() => 'b'), 'a'] });
      const ofGroups = async (options) =>
        (
          await validate(both, {
            id: 'two_sample_ttest',
            column: 'x',
            groupby: 'group',
            sample1: 'a',
            sample2: 'b',
            ...options,
          })
        ).results[0];
      const contexts = stepContexts({ b: frameOf({ x: b }, 'b') });
      const ofFirst = async (step) =>
        (await validate(frameOf({ x: a }), { ...step, column: 'x' }, contexts)).results[0];
      const results = {
        student: await ofGroups({}),
        welch: await ofGroups({ equal_var: false }),
        ks: await ofFirst({ id: 'drift', other: 'b' }),
      };
      for (const [name, { figures }] of Object.entries(results)) {
        expectClose(figures.statistic, theirs[name][0], [name, a.length]);
        expectClose(figures.p_value, theirs[name][1], [name, a.length]);
      }
      for (const [relationship, passes] of Object.entries(theirs.passes))
        expect((await ofGroups({ relationship })).status).toBe(passes ? 'passed' : 'failed');
      for (const [method, threshold] of [
        ['zscore', 2],
        ['iqr', 1.5],
      ])
        expect(
          (await casesOf(await ofFirst({ id: 'outliers', method, threshold }))).map(({ row }) => row),
        ).toEqual(theirs[method]);
    }
  });
});

test('Kolmogorov–Smirnov p-values of large samples, in each region', () => {
  const cases = [1, 2, 7, 100, 141, 1000, 20000, 300000, 5e6].flatMap((m) =>
    [0.2, 0.35, 0.6, 0.9, 1.3, 1.6, 2.5, 6, 25].map((z) => {
      const n = Math.max(m, 20000);
      return [Math.min(m * n, Math.round(z * Math.sqrt(m * n * (m + n)))), m, n];
    }),
  );
  const theirs = python(
    'from scipy import stats\nprint(json.dumps([stats.kstwo.sf(gap / (m * n), round(m * n / (m + n))) for gap, m, n in given]))',
    cases,
  );
  for (const [index, one] of cases.entries()) expectClose(twoSamplePValue(...one), theirs[index], one);
});

test('p-values of t, from few rows to many', () => {
  const cases = [2, 3, 10, 31, 1000, 1e6, 1e7].flatMap((count) =>
    [0, 0.01, 0.7, 1.7, 1.8, 3, 12, 30].map((t) => [
      { count, mean: t * Math.sqrt(2 / count), variance: 1 },
      { count, mean: 0, variance: 1 },
    ]),
  );
  const theirs = python(
    "from scipy import stats\nprint(json.dumps([stats.ttest_ind_from_stats(a['mean'], 1, a['count'], 0, 1, b['count'])[1] for a, b in given]))",
    cases,
  );
  for (const [index, [a, b]] of cases.entries()) expectClose(tTest(a, b, true).pValue, theirs[index], a);
});
