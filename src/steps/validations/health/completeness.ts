import { castCell } from '../../../frame/expression/cast.js';
import { call, isIn, literal } from '../../../frame/expression/tree.js';
import { isNumeric, isTemporal } from '../../../frame/expression/types.js';
import { inZoneOf } from '../../../frame/expression/zoned.js';
import { flag, oneOrMany, optional, required, toList } from '../../../yaml/option.js';

import { declareCheck } from '../declare-check.js';
import { eachColumn } from '../subject.js';
import { code, codeText } from './codes.js';

export const notBlank = declareCheck({
  id: 'not_blank',
  summary: 'No text is empty or only spaces. An empty cell of a CSV file is missing: not_null finds those.',
  dimension: 'completeness',
  columns: 'optional',
  options: {},
  example: { column: 'ward' },
  prepare: () =>
    eachColumn(({ value, field: { type } }) => ({
      fails: isNumeric(type) || isTemporal(type) ? literal(false) : call('equal', call('trim', value), ''),
      reason: 'is blank',
    })),
});

export const notEncodedMissing = declareCheck({
  id: 'not_encoded_missing',
  summary: 'No value is a code that stands for a missing one, such as "unknown" or 999.',
  dimension: 'completeness',
  columns: 'optional',
  shorthand: 'values',
  options: {
    values: required(oneOrMany(code), 'The codes. Spaces around a value are ignored.'),
    case_sensitive: optional(flag, 'Whether "Unknown" differs from "unknown". False by default.'),
  },
  example: { columns: ['ward', 'age'], values: ['unknown', 999] },
  prepare({ values, case_sensitive = false }) {
    return eachColumn(({ value, field }) => {
      const { type } = field;
      const codes = toList(values).map((one) => codeText(one, type).trim());
      const reason = 'is a code for a missing value';
      if (isNumeric(type) || isTemporal(type)) {
        const typed = codes
          .map((one) => castCell(inZoneOf(field, one), 'string', type))
          .filter((cell) => cell !== null);
        return {
          fails: isIn(
            value,
            typed.map((cell) => literal(cell, type)),
          ),
          reason,
        };
      }
      const trimmed = call('trim', value);
      if (case_sensitive) return { fails: isIn(trimmed, codes), reason };
      return {
        fails: isIn(
          call('lower', trimmed),
          codes.map((one) => one.toLowerCase()),
        ),
        reason,
      };
    });
  },
});
