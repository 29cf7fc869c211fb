import { column } from '../../../frame/expression/tree.js';
import { required, text } from '../../../yaml/option.js';
import { normalisedPostcode } from '../../uk/postcode.js';
import { rejectGroupKeys } from '../group-keys.js';
import { declareTransformation, eachTable } from '../transformation.js';

export const normalisePostcode = declareTransformation({
  id: 'normalise_postcode',
  summary: 'Writes UK postcodes in capitals with one space. Other values are left as they are.',
  options: { column: required(text, 'The column of postcodes.') },
  example: { column: 'postcode' },
  prepare: ({ column: name }) =>
    eachTable((frame) => rejectGroupKeys(frame, [name]).derive([[name, normalisedPostcode(column(name))]])),
});
