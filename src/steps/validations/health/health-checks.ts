import type { Check } from '../declare-check.js';
import { allowedPairs } from './allowed-pairs.js';
import { notBlank, notEncodedMissing } from './completeness.js';
import { nhsNumber, ukPostcode } from './identifiers.js';
import { lookup } from './lookup.js';
import { matchesReference } from './matches-reference.js';
import { notInFuture } from './not-in-future.js';
import { dateBefore, maxDelay } from './two-dates.js';

export const healthChecks: readonly Check[] = [
  notBlank,
  notEncodedMissing,
  nhsNumber,
  ukPostcode,
  lookup,
  notInFuture,
  allowedPairs,
  dateBefore,
  maxDelay,
  matchesReference,
];
