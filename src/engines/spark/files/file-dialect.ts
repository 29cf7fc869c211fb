import type { FileDialect } from '../../sql/files/file-dialect.js';
import { textOf } from '../dialect/casts.js';
import { floatText } from '../dialect/float-text.js';
import { text, typeName } from '../dialect/literals.js';

export const sparkFileDialect: FileDialect = {
  typeName,
  matches: (value, pattern) => `(${value} RLIKE ${text(`\\A(?:${pattern})\\z`)})`,
  replaceAll: (value, pattern, replacement) =>
    `regexp_replace(${value}, ${text(pattern)}, ${text(replacement)})`,
  byteLength: (value) => `octet_length(${value})`,
  isShortestFloat: (written, value) => `${floatText(value)} = ${written}`,
  csvText: (column, type) => (type === 'float' ? floatText(column, 2 ** 53) : textOf(column, type)),
  concat: (values) => `concat_ws('', ${values.join(', ')})`,
};
