import { list, optional, text, type ValuesOf } from '../../yaml/option.js';
import type { LoadOptions } from '../shared-options.js';

export const columnarReadOptions = {
  columns: optional(list(text, { minItems: 1 }), 'The columns to load, in this order.'),
};

export type ColumnarReadOptions = ValuesOf<typeof columnarReadOptions> & LoadOptions;
