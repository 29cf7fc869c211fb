import { columnNames } from '../steps/column-names.js';
import { optional } from '../yaml/option.js';

export const groupby = optional(columnNames, 'Columns whose groups are checked each by itself.');
