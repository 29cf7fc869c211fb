// Each formula is scikit-learn's, in its order of operations, so that the last digits agree too.
import { configurationError } from '../../../errors.js';
import { call, type Expression, literal, secretLiteral, summary } from '../../../frame/expression/tree.js';
import { either, flag, list, nothing, number, oneOf, optional, type ValuesOf } from '../../../yaml/option.js';
import { statisticsOf } from './statistics.js';
import { declareClass, type LearntOf, numbersIn, type Transformer } from './transformer-class.js';

const copy = optional(flag, 'No effect.');

/** Both are null for a column that had no values. */
const learns = { offset: either(number(), nothing), scale: either(number(), nothing) };

interface Scaling {
  summaries(values: Expression): Expression[];
  learn(...figures: number[]): ValuesOf<typeof learns>;
  apply(values: Expression, offset: Expression, scale: Expression): Expression;
}

export const standardScaler = declareClass({
  name: 'StandardScaler',
  kwds: {
    with_mean: optional(flag, 'Whether to subtract the mean. By default true.'),
    with_std: optional(flag, 'Whether to divide by the standard deviation. By default true.'),
    copy,
  },
  learns,
  create: ({ with_mean = true, with_std = true }, columns) =>
    scaler(columns, {
      summaries: (values) => [
        summary('mean', values),
        summary('population_variance', values),
        summary('count_present', values),
      ],
      learn(mean, variance, count) {
        const roundingError = count * Number.EPSILON * variance + (count * mean * Number.EPSILON) ** 2;
        return {
          offset: with_mean ? mean : 0,
          scale: with_std && variance > roundingError ? Math.sqrt(variance) : 1,
        };
      },
      apply: centredAndDivided,
    }),
});

export const minMaxScaler = declareClass({
  name: 'MinMaxScaler',
  kwds: {
    feature_range: optional(
      list(number(), { minItems: 2, maxItems: 2 }),
      'What the least and greatest values become: [0, 1].',
    ),
    clip: optional(flag, 'Whether to keep values that the fit did not see inside that range.'),
    copy,
  },
  learns,
  create({ feature_range: [low = 0, high = 1] = [], clip }, columns) {
    if (!(low < high && Number.isFinite(high - low))) throw rangeError('feature_range', '[0, 1]');
    return scaler(columns, {
      summaries: (values) => [summary('min', values), summary('max', values)],
      learn(min, max) {
        const scale = (high - low) / unlessTiny(max - min);
        return { offset: low - min * scale, scale };
      },
      apply(values, offset, scale) {
        const scaled = call('add', call('multiply', values, scale), offset);
        return clip ? within(scaled, low, high) : scaled;
      },
    });
  },
});

export const maxAbsScaler = declareClass({
  name: 'MaxAbsScaler',
  kwds: { clip: optional(flag, 'Whether to keep values that the fit did not see between -1 and 1.'), copy },
  learns,
  create: ({ clip }, columns) =>
    scaler(columns, {
      summaries: (values) => [summary('max', call('abs', values))],
      learn: (greatest) => ({ offset: 0, scale: unlessTiny(greatest) }),
      apply(values, offset, scale) {
        const scaled = centredAndDivided(values, offset, scale);
        return clip ? within(scaled, -1, 1) : scaled;
      },
    }),
});

export const robustScaler = declareClass({
  name: 'RobustScaler',
  kwds: {
    with_centering: optional(flag, 'Whether to subtract the median. By default true.'),
    with_scaling: optional(flag, 'Whether to divide by the range between two percentiles. By default true.'),
    quantile_range: optional(
      list(number({ minimum: 0, maximum: 100 }), { minItems: 2, maxItems: 2 }),
      'Those percentiles: [25, 75].',
    ),
    unit_variance: optional(oneOf(false), 'Only false.'),
    copy,
  },
  learns,
  create({ with_centering = true, with_scaling = true, quantile_range: [from = 25, to = 75] = [] }, columns) {
    if (!(from <= to)) throw rangeError('quantile_range', '[25, 75]');
    return scaler(columns, {
      summaries: (values) => [50, from, to].map((percent) => summary('quantile', values, percent / 100)),
      learn: (median, low, high) => ({
        offset: with_centering ? median : 0,
        scale: with_scaling ? unlessTiny(high - low) : 1,
      }),
      apply: centredAndDivided,
    });
  },
});

function scaler(
  columns: readonly string[],
  { summaries, learn, apply }: Scaling,
): Transformer<LearntOf<typeof learns>> {
  return {
    trace: () =>
      columns.map((name) => [name, apply(numbersIn(name), literal(0, 'float'), literal(1, 'float'))]),
    async fit(frame, { log }) {
      const statistics = await statisticsOf(frame, columns, summaries);
      return columns.map((column, index) => {
        const figures = statistics[index];
        if (figures) return { column, ...learn(...figures) };
        log.warn({
          message: `column "${column}" of table "${frame.key}" has no values to fit on, so it is missing wherever this fit is used`,
          mention: column,
        });
        return { column, offset: null, scale: null };
      });
    },
    transform: async (frame, learnt) => ({
      frame,
      values: learnt.map(({ column, offset, scale }) => [
        column,
        apply(numbersIn(column), secretLiteral(offset, 'float'), secretLiteral(scale, 'float')),
      ]),
    }),
  };
}

function centredAndDivided(values: Expression, offset: Expression, scale: Expression): Expression {
  return call('divide', call('subtract', values, offset), scale);
}

function within(values: Expression, low: number, high: number): Expression {
  return call('least', call('greatest', values, low), high);
}

/** A constant column is left unscaled. */
function unlessTiny(scale: number): number {
  return scale < 10 * Number.EPSILON ? 1 : scale;
}

function rangeError(option: string, example: string): Error {
  return configurationError(`"${option}" must go from a lower number to a higher one`, {
    hint: `write, for example, ${example}`,
    at: [option],
  });
}
