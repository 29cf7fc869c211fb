import {
  call,
  column,
  type Expression,
  literal,
  over,
  type Summary,
  summary,
} from '../../../frame/expression/tree.js';
import { number, oneOf, optional } from '../../../yaml/option.js';
import { toNames } from '../../column-names.js';
import { declareCheck } from '../declare-check.js';
import { groupby } from '../groupby-option.js';
import { columnOperand, failingUnparsed } from '../operands.js';
import { type ColumnSubject, eachColumn } from '../subject.js';

interface Method {
  readonly threshold: number;
  readonly statistics: (value: Expression) => readonly [Summary, Summary];
  /** The ends of the usual values, and the unit in which distances from them are measured. */
  readonly spread: (
    first: Expression,
    second: Expression,
  ) => readonly [low: Expression, high: Expression, unit: Expression];
  readonly reason: (threshold: number) => string;
}

const METHODS: Readonly<Record<'iqr' | 'zscore', Method>> = {
  iqr: {
    threshold: 1.5,
    statistics: (value) => [summary('quantile', value, 0.25), summary('quantile', value, 0.75)],
    spread: (low, high) => [low, high, call('subtract', high, low)],
    reason: (threshold) => `is more than ${threshold} interquartile ranges outside the quartiles`,
  },
  zscore: {
    threshold: 3,
    statistics: (value) => [summary('mean', value), summary('population_variance', value)],
    spread: (mean, variance) => [mean, mean, call('sqrt', variance)],
    reason: (threshold) => `is more than ${threshold} standard deviations from the mean`,
  },
};

export const outliers = declareCheck({
  id: 'outliers',
  summary: 'No value lies far from the others.',
  dimension: 'accuracy',
  columns: 'required',
  comparesRows: true,
  shorthand: 'method',
  options: {
    method: optional(oneOf('iqr', 'zscore'), 'How distance is measured. By default iqr.'),
    threshold: optional(
      number({ exclusiveMinimum: 0 }),
      'The distance that passes. By default 1.5 for iqr, and 3 for zscore.',
    ),
    groupby,
  },
  example: { column: 'cost', method: 'zscore' },
  prepare(options) {
    const method = METHODS[options.method ?? 'iqr'];
    const threshold = options.threshold ?? method.threshold;
    const keys = toNames(options.groupby).map(column);

    // One infinite value would make the mean and the variance useless.
    function statisticsOf({ frame, field }: ColumnSubject) {
      const { value } = columnOperand(frame, field.name);
      return method.statistics(call('if', call('is_finite', value), value, null));
    }

    function ruleFor({ frame, field }: ColumnSubject, first: Expression, second: Expression) {
      const own = columnOperand(frame, field.name);
      const [low, high, unit] = method.spread(first, second);
      const reach = call('multiply', threshold, unit);
      const fails = call(
        'or',
        call('not', call('is_finite', own.value)),
        call('less', own.value, call('subtract', low, reach)),
        call('greater', own.value, call('add', high, reach)),
      );
      return failingUnparsed({ fails, reason: method.reason(threshold) }, [own]);
    }

    function rules(subject: ColumnSubject) {
      const [first, second] = statisticsOf(subject);
      const partition = [...keys, ...subject.scope];
      return ruleFor(subject, over(partition, first), over(partition, second));
    }

    // With no groups, two numbers do the work of two windows.
    async function rulesFromRows(subject: ColumnSubject) {
      const [first = null, second = null] = await subject.selected.summarise(statisticsOf(subject));
      return ruleFor(subject, literal(first, 'float'), literal(second, 'float'));
    }

    return eachColumn(keys.length > 0 ? rules : { rules, rulesFromRows });
  },
});
