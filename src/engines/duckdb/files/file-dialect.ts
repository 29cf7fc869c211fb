import type { FileDialect } from '../../sql/files/file-dialect.js';
import { textOf } from '../dialect/casts.js';
import { text, typeName } from '../dialect/literals.js';

export const duckDbFileDialect: FileDialect = {
  typeName,
  matches: (value, pattern) => `regexp_full_match(${value}, ${text(pattern)})`,
  replaceAll: (value, pattern, replacement) =>
    `regexp_replace(${value}, ${text(pattern)}, ${text(replacement)}, 'g')`,
  byteLength: (value) => `strlen(${value})`,
  isShortestFloat: (written, value) => `to_json(${value})::VARCHAR = ${written}`,
  csvText: (column, type) => (type === 'float' ? `float_field(${column})` : textOf(column, type)),
  concat: (texts) => `concat(${texts.join(', ')})`,
};
