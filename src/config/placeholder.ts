// The syntax of `${…}`, and the text that DVC makes of a value.

import type { KeyPath } from '../errors.js';
import { valueAt } from '../yaml/mapping.js';
import { pythonFloat } from '../yaml/python-float.js';
import { WrittenValue } from '../yaml/written-value.js';
import type { YamlFile } from '../yaml/yaml-file.js';
import { isUnquotedFloat } from '../yaml/yaml-scalar.js';

/** A stretch of a string. If a placeholder stands for it, `expression` is what is between the braces. */
export interface Segment {
  readonly text: string;
  readonly expression?: string;
  /** Set for a number that DVC spells otherwise than it was written: `250.10`, where `text` is `250.1`. */
  readonly written?: string;
}

/** Cuts a string at its placeholders, and unescapes the rest. A placeholder's `text` is the placeholder itself. */
export function splitPlaceholders(text: string): Segment[] {
  return text
    .split(/(?<!\\)\$\{(.*?)\}/)
    .map((part, index) =>
      index % 2 === 0
        ? { text: part.replaceAll('\\${', '${') }
        : { text: `\${${part}}`, expression: part.trim() },
    )
    .filter((segment) => segment.text !== '');
}

/** The expression of a value that is one placeholder and nothing else. */
export function soleExpressionOf(value: unknown): string | undefined {
  if (typeof value !== 'string' || !value.startsWith('${')) return undefined;
  const segments = splitPlaceholders(value);
  return segments.length === 1 ? segments[0]?.expression : undefined;
}

export function escapePlaceholders(text: string): string {
  return text.replaceAll('${', '\\${');
}

export function textOf(segments: readonly Segment[]): string {
  return segments.reduce((whole, { text }) => whole + text, '');
}

/** The text with its numbers as written. Where DVC would spell them otherwise, it has both forms. */
export function writtenTextOf(segments: readonly Segment[]): string | WrittenValue {
  const asWritten = segments.reduce(
    (before, { text, written = text }) =>
      before + (/^[-+]?0\d/.test(written) && expectsOperand(before) ? text : written),
    '',
  );
  return asWritten === textOf(segments) ? asWritten : new WrittenValue(textOf(segments), asWritten);
}

/** Whether this is the start of an expression, and ends outside quotes. `08` is no number to JavaScript. */
function expectsOperand(start: string): boolean {
  const code = start.replace(/"[^"]*"|'[^']*'|`[^`]*`/g, '');
  return /=>|\bd[.[]/.test(code) && !/["'`]/.test(code) && /(?:[\s=<>(,[+*%?:-]|\w\/)$/.test(code);
}

/** `a.b[0]` is `a`, `b`, `0`. Nothing, if the expression is malformed. */
export function keysOf(expression: string): string[] {
  if (!/^[^.[\]]+(?:\.[^.[\]]+|\[[^.[\]]+\])*$/.test(expression)) return [];
  return expression.split(/[.[\]]+/).flatMap((key) => (key === '' ? [] : [key.trim()]));
}

/** A scalar as DVC puts it into a string. Both must arrive at the same paths, so `1.0` is "1.0", not "1". */
export function scalarText(file: YamlFile, path: KeyPath): string {
  const value = valueAt(file.value, path);
  const isFloat = typeof value === 'number' && isUnquotedFloat(file.unquotedTextAt(path) ?? '');
  return isFloat ? pythonFloat(value) : String(value);
}
