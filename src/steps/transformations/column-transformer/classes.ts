import { configurationError } from '../../../errors.js';
import { column } from '../../../frame/expression/tree.js';
import { suggest } from '../../../messages.js';
import { oneHotEncoder } from './one-hot-encoder.js';
import { ordinalEncoder } from './ordinal-encoder.js';
import { maxAbsScaler, minMaxScaler, robustScaler, standardScaler } from './scalers.js';
import { simpleImputer } from './simple-imputer.js';
import { declareClass, type TransformerClass } from './transformer-class.js';

function unchanging(name: 'passthrough' | 'drop'): TransformerClass {
  return declareClass({
    name,
    kwds: {},
    learns: {},
    create(_, columns) {
      const values = name === 'drop' ? [] : columns.map((own) => [own, column(own)] as const);
      return {
        trace: () => values,
        fit: async () => columns.map((own) => ({ column: own })),
        transform: async (frame) => ({ frame, values }),
      };
    },
  });
}

const classes: readonly TransformerClass[] = [
  standardScaler,
  minMaxScaler,
  maxAbsScaler,
  robustScaler,
  oneHotEncoder,
  ordinalEncoder,
  simpleImputer,
  unchanging('passthrough'),
  unchanging('drop'),
];

/** With or without its module, such as `sklearn.preprocessing.`. */
export function classNamed(spelling: string): TransformerClass {
  const name = spelling.replace(/^(?:sklearn\.(?:\w+\.)*|preprocessing\.|impute\.)/, '');
  const found = classes.find((candidate) => candidate.name === name);
  if (found) return found;
  throw configurationError(`unknown transformer class "${spelling}"`, {
    hint: suggest(
      name,
      classes.map((known) => known.name),
      'classes',
    ),
  });
}
