import { optional } from '../source/option.js';
import { columnNames } from '../steps/column-names.js';

export const groupby = optional(columnNames, 'Columns whose groups are checked each by itself.');
