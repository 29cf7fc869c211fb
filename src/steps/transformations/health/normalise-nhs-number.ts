import { column } from '../../../frame/expression/tree.js';
import { flag, oneOf, optional, required, text } from '../../../yaml/option.js';
import { normalisedNhsNumber } from '../../uk/nhs-rules.js';
import { rejectGroupKeys } from '../group-keys.js';
import { declareTransformation, eachTable } from '../transformation.js';

export const normaliseNhsNumber = declareTransformation({
  id: 'normalise_nhs_number',
  summary: 'Writes valid NHS numbers in one way, as text. Other values are left as they are.',
  options: {
    column: required(text, 'The column of NHS numbers.'),
    style: optional(
      oneOf('plain', 'spaced'),
      '`plain`, the default, is 9990000018; `spaced` is 999 000 0018.',
    ),
    chi_mod10: optional(flag, 'Whether a Scottish number may pass modulus 10 instead. True by default.'),
  },
  example: { column: 'nhs_number', style: 'spaced' },
  prepare: ({ column: name, style, chi_mod10 }) =>
    eachTable((frame) =>
      rejectGroupKeys(frame, [name]).derive([
        [name, normalisedNhsNumber(column(name), style, { chiMod10: chi_mod10 })],
      ]),
    ),
});
