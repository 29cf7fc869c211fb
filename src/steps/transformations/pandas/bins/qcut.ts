import { configurationError } from '../../../../errors.js';
import { either, list, number, required } from '../../../../yaml/option.js';
import { declareTransformation } from '../../transformation.js';
import { ignoringGroups } from '../ignoring-groups.js';
import { binCount, binningStep, columnOptions, edgeCount, labelOptions } from './binning.js';
import { equalShares, quantiles } from './numpy-edges.js';

export const qcut = declareTransformation({
  id: 'qcut',
  summary: 'Puts numbers into bins at their quantiles, such as quintiles, as pandas does.',
  options: {
    ...columnOptions,
    q: required(
      either(binCount, list(number({ minimum: 0, maximum: 1 }), edgeCount)),
      'A number of bins with equally many rows, or the quantiles, such as [0, 0.1, 0.9, 1].',
    ),
    ...labelOptions,
  },
  example: { column: 'cost', q: 2, labels: ['low', 'high'], as: 'band' },
  prepare({ q, ...options }) {
    const shares = typeof q === 'number' ? equalShares(q) : q;
    if (shares.some((share, index) => share < (shares[index - 1] ?? share)))
      throw configurationError('"q" must be in ascending order', {
        hint: 'put the lowest quantile first',
        at: ['q'],
      });
    const step = binningStep({
      ...options,
      right: true,
      includeLowest: true,
      ordered: true,
      areIntegers: false,
      option: 'q',
      edges: (frame, name) => quantiles(frame, name, shares),
    });
    return ignoringGroups('qcut', 'an orderby step and op.ntile', step);
  },
});
