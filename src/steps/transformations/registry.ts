import { addDateOffsetToColumn } from './add-date-offset-to-column.js';
import { arqueroVerbs } from './arquero/registry.js';
import { copy, withNewKey } from './branches.js';
import { cleanNames } from './clean-names.js';
import { columnTransformerFit, columnTransformerFitTransform } from './column-transformer/fit-steps.js';
import { columnTransformerTransform } from './column-transformer/transform-step.js';
import { combine } from './combine.js';
import { disclosureControl } from './health/disclosure-control.js';
import { normaliseNhsNumber } from './health/normalise-nhs-number.js';
import { normalisePostcode } from './health/normalise-postcode.js';
import { pseudonymise } from './health/pseudonymise.js';
import { kfold } from './model-selection/kfold.js';
import { trainTestSplit } from './model-selection/train-test-split.js';
import { astype } from './pandas/astype.js';
import { cut } from './pandas/bins/cut.js';
import { qcut } from './pandas/bins/qcut.js';
import { clip } from './pandas/clip.js';
import { drop } from './pandas/drop.js';
import { dropDuplicates } from './pandas/drop-duplicates.js';
import { dropna } from './pandas/dropna.js';
import { fillna } from './pandas/fillna.js';
import { head } from './pandas/head.js';
import { rename } from './pandas/rename.js';
import { replace } from './pandas/replace.js';
import { resetIndex } from './pandas/reset-index.js';
import { round } from './pandas/round.js';
import { setIndex } from './pandas/set-index.js';
import { sortValues } from './pandas/sort-values.js';
import { tail } from './pandas/tail.js';
import { transpose } from './pandas/transpose.js';
import { split } from './split/split.js';
import type { Transformation } from './transformation.js';

const withOwnKeys = [split, trainTestSplit, combine, copy];

/** These make one table from one. A built-in comes before an arquero method of the same name. */
const oneFromOne = [
  kfold,
  addDateOffsetToColumn,
  columnTransformerFit,
  columnTransformerTransform,
  columnTransformerFitTransform,
  cleanNames,
  fillna,
  dropna,
  rename,
  drop,
  dropDuplicates,
  sortValues,
  head,
  tail,
  astype,
  replace,
  clip,
  round,
  cut,
  qcut,
  transpose,
  setIndex,
  resetIndex,

  normaliseNhsNumber,
  normalisePostcode,
  pseudonymise,
  disclosureControl,
  ...arqueroVerbs,
];

/** Every transformation but `custom`. */
export const transformations: readonly Transformation[] = [...withOwnKeys, ...oneFromOne.map(withNewKey)];
