import { Document, visit } from 'yaml';
import { isUnquotedDate, readUnquoted } from '../yaml/yaml-scalar.js';

/** Block YAML that DVC reads back as `value`. Its reader takes more for numbers and dates than YAML 1.2 does. */
export function yamlText(value: unknown, indentsLists = true): string {
  const document = new Document(value, { aliasDuplicateObjects: false });
  visit(document, {
    Scalar(_, node) {
      const text = node.value;
      if (typeof text !== 'string') return;
      const isMisread = readUnquoted(text) !== text || isUnquotedDate(text) || /^(=|<<)$|\n/.test(text);
      if (isMisread) node.type = 'QUOTE_DOUBLE';
    },
  });
  return document.toString({
    lineWidth: 0,
    indentSeq: indentsLists,
    doubleQuotedMinMultiLineLength: Infinity,
  });
}
