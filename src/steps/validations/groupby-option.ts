import { optional } from '../../yaml/option.js';
import { columnNames } from '../column-names.js';

export const groupby = optional(columnNames, 'Columns whose groups are checked each by itself.');
