import { call, isPresent } from '../../../frame/expression/tree.js';
import { flag, oneOf, oneOrMany, optional, toList } from '../../../yaml/option.js';
import { checkNhsNumber } from '../../uk/nhs-rules.js';
import { isPostcode } from '../../uk/postcode.js';
import { REGION_NAMES } from '../../uk/regions.js';
import { declareCheck } from '../declare-check.js';
import { requires } from '../rule.js';
import { eachColumn } from '../subject.js';

export const nhsNumber = declareCheck({
  id: 'nhs_number',
  summary: 'Each value is a valid NHS, CHI or H&C number. The values are masked unless `sensitive` is false.',
  dimension: 'validity',
  columns: 'required',
  masksValues: true,
  options: {
    region: optional(oneOrMany(oneOf(...REGION_NAMES)), 'Where the numbers must be from.'),
    chi_mod10: optional(flag, 'Whether a Scottish number may pass modulus 10 instead. True by default.'),
  },
  example: { column: 'nhs_number', region: 'synthetic' },
  prepare: ({ region, chi_mod10 }) =>
    eachColumn(({ value }) => {
      const { isValid, fault } = checkNhsNumber(value, { regions: toList(region), chiMod10: chi_mod10 });
      return { fails: call('and', call('not', isValid), isPresent(value)), reason: fault };
    }),
});

export const ukPostcode = declareCheck({
  id: 'uk_postcode',
  summary: 'Each value has the shape of a UK postcode, in any case and spacing.',
  dimension: 'validity',
  columns: 'required',
  options: {},
  example: { column: 'postcode' },
  prepare: () => eachColumn(({ value }) => requires(isPostcode(value), 'is not a UK postcode')),
});
