import { integer, optional } from '../../../yaml/option.js';
import { MAX_SEED, NumpyRandom } from '../numpy-random.js';

export const randomState = optional(
  integer({ minimum: 0, maximum: MAX_SEED }),
  'The seed, as in scikit-learn. By default 0, so that every run gives the same rows.',
);

export function generatorFor(seed = 0): NumpyRandom {
  return new NumpyRandom(seed);
}
