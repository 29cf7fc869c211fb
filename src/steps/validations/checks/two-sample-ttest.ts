import { call, type Expression, summary } from '../../../frame/expression/tree.js';
import { flag, number, oneOf, optional, presentScalar, required } from '../../../yaml/option.js';
import { columnName } from '../../column-names.js';
import { declareCheck } from '../declare-check.js';
import { figure } from '../limits.js';
import { type Moments, tTest } from '../statistics/t-test.js';
import { eachColumn } from '../subject.js';
import { isAmong } from './membership.js';

const WORDS = {
  equal: 'equal',
  not_equal: 'differ from',
  greater_than: 'be greater than',
  less_than: 'be less than',
};

export const twoSampleTtest = declareCheck({
  id: 'two_sample_ttest',
  summary: 'The means of two groups of rows are equal, or differ, by a t-test.',
  dimension: 'consistency',
  columns: 'required',
  comparesRows: true,
  options: {
    groupby: required(columnName, 'The column that tells the groups apart.'),
    sample1: required(presentScalar, 'Its value in the first group.'),
    sample2: required(presentScalar, 'Its value in the second.'),
    relationship: optional(
      oneOf('equal', 'not_equal', 'greater_than', 'less_than'),
      'Of the first mean to the second. By default equal.',
    ),
    alpha: optional(
      number({ exclusiveMinimum: 0, exclusiveMaximum: 1 }),
      'The level of significance. By default 0.01.',
    ),
    equal_var: optional(flag, "Whether to assume equal variances, as by default. False gives Welch's test."),
  },
  example: { column: 'cost', groupby: 'ward', sample1: 'A', sample2: 'B' },
  prepare: ({ groupby, sample1, sample2, relationship = 'equal', alpha = 0.01, equal_var = true }) =>
    eachColumn(({ frame, value }) => ({
      measures: [sample1, sample2].flatMap((sample): Expression[] => {
        const ofSample = call('if', isAmong(frame.field(String(groupby)), [sample]), value, null);
        return [summary('count_present', ofSample), summary('mean', ofSample), summary('variance', ofSample)];
      }),
      verdictOf(measured) {
        const momentsAt = (start: number): Moments => {
          const [count = 0, mean = 0, variance = 0] = measured
            .slice(start)
            .map((cell) => Number(cell ?? Number.NaN));
          return { count, mean, variance: count === 1 ? 0 : variance };
        };
        const { statistic, degrees, pValue } = tTest(momentsAt(0), momentsAt(3), equal_var);
        if (Number.isNaN(pValue))
          return {
            passed: false,
            message: `groups ${sample1} and ${sample2} have too few finite values, or too little variation, for a t-test`,
          };
        const passed = {
          equal: pValue >= alpha,
          not_equal: pValue < alpha,
          greater_than: statistic > 0 && pValue / 2 < alpha,
          less_than: statistic < 0 && pValue / 2 < alpha,
        }[relationship];
        return {
          passed,
          message: `the mean of ${sample1} must ${WORDS[relationship]} that of ${sample2} at alpha ${alpha}: t = ${figure(statistic)}, two-sided p = ${figure(pValue)}`,
          // JSON has no infinity.
          figures: {
            ...(Number.isFinite(statistic) && { statistic, degrees_of_freedom: degrees }),
            p_value: pValue,
          },
        };
      },
    })),
});
