import { createHash, createHmac } from 'node:crypto';
import { runError, type StagerunError } from '../../errors.js';
import type { Typed } from '../../frame/expression/tree.js';
import type { Integer } from '../../frame/expression/types.js';
import { BoundedPattern, boundedPattern } from '../../frame/patterns/bounded-pattern.js';
import { counted } from '../../messages.js';
import { always, constantAt } from './scalar.js';

const SURROGATE = /[\ud800-\udfff]/;

function lengthOf(text: string): number {
  return SURROGATE.test(text) ? [...text].length : text.length;
}

function substring(text: string, start: number, length: number): string {
  return SURROGATE.test(text)
    ? [...text].slice(start, start + length).join('')
    : text.slice(start, start + length);
}

export const MAX_PADDED_LENGTH = 1_000_000;

export function paddedTooFar(): StagerunError {
  return runError(`text cannot be padded to more than ${counted(MAX_PADDED_LENGTH, 'character')}`, {
    hint: 'check the length that op.padstart or op.padend is given',
  });
}

function padding(text: string, length: Integer, fill: string): string {
  if (length > MAX_PADDED_LENGTH) throw paddedTooFar();
  const lacking = Math.max(0, Number(length) - lengthOf(text));
  return substring(fill.repeat(lacking), 0, lacking);
}

function patternAt(args: readonly Typed[], global = false): BoundedPattern {
  return boundedPattern(String(constantAt(args, 1)), String(constantAt(args, 2)), global);
}

/** op.match, op.replace and op.split take a text, and then a pattern. Only op.match reads text as one. */
export function scriptPattern(args: readonly Typed[]): BoundedPattern | undefined {
  const given = constantAt(args, 2);
  if (given instanceof RegExp) return boundedPattern(given.source, given.flags, true);
  const isText = constantAt(args, 0) === 'match' && typeof given === 'string';
  return isText ? BoundedPattern.of(new RegExp(given)) : undefined;
}

/** The pattern that a part of an expression runs itself. */
export function patternOf(part: Typed): BoundedPattern | undefined {
  if (part.kind !== 'call') return undefined;
  if (part.name === 'script') return scriptPattern(part.args);
  const takesOne = ['matches', 'regex_replace', 'regex_extract'].includes(part.name);
  return takesOne ? patternAt(part.args, part.name === 'regex_replace') : undefined;
}

export const textScalars = {
  concat: always((...texts: string[]) => texts.join('')),
  lower: always((text: string) => text.toLowerCase()),
  upper: always((text: string) => text.toUpperCase()),
  trim: always((text: string) => text.trim()),
  length: always(lengthOf),
  substring: always(substring),
  index_of: always((text: string, part: string) => {
    const index = text.indexOf(part);
    return index <= 0 ? index : lengthOf(text.slice(0, index));
  }),
  starts_with: always((text: string, start: string) => text.startsWith(start)),
  ends_with: always((text: string, end: string) => text.endsWith(end)),
  pad_start: always((text: string, length: number, fill: string) => padding(text, length, fill) + text),
  pad_end: always((text: string, length: number, fill: string) => text + padding(text, length, fill)),
  replace_all: always((text: string, part: string, replacement: string) =>
    part !== '' && text.includes(part) ? text.split(part).join(replacement) : text,
  ),
  matches: (args: readonly Typed[]) => {
    const pattern = patternAt(args);
    return (text: string) => pattern.test(text);
  },
  regex_replace: (args: readonly Typed[]) => {
    const pattern = patternAt(args, true);
    const replacement = String(constantAt(args, 3));
    const replace = (expression: RegExp, text: string) => text.replace(expression, replacement);
    return (text: string) => pattern.on(text, replace);
  },
  regex_extract: (args: readonly Typed[]) => {
    const pattern = patternAt(args);
    const group = Number(constantAt(args, 3));
    const extract = (expression: RegExp, text: string) => expression.exec(text)?.[group] ?? null;
    return (text: string) => pattern.on(text, extract);
  },
  hash_fraction: always(
    (text: string) =>
      Number.parseInt(createHash('sha256').update(text).digest('hex').slice(0, 13), 16) / 2 ** 52,
  ),
  hmac_sha256: always((text: string, key: string) => createHmac('sha256', key).update(text).digest('hex')),
};
