import { arqueroVerbs } from './arquero/verbs.js';
import { normaliseNhsNumber } from './health/normalise-nhs-number.js';
import { normalisePostcode } from './health/normalise-postcode.js';
import { pseudonymise } from './health/pseudonymise.js';
import type { Transformation } from './transformation.js';

/** Every transformation but `custom`. A built-in comes before an arquero method of the same name. */
export const transformations: readonly Transformation[] = [
  normaliseNhsNumber,
  normalisePostcode,
  pseudonymise,
  ...arqueroVerbs,
];
