// Operations on text, and those that arquero shares between text and lists.
import { configurationError } from '../../../errors.js';
import { escapePattern } from '../../../yaml/escape-pattern.js';
import {
  byType,
  call,
  choose,
  type Expression,
  indexIn,
  isIn,
  literal,
  type Operand,
  type Typed,
} from '../tree.js';
import { type ColumnType, isNested } from '../types.js';
import { constantOf, evaluatedByArquero, type Operations, taking } from './operation.js';
import { script } from './operators.js';

const SPACE = literal(' ');
const START = literal(0);
const TO_THE_END = literal(2 ** 30);

/** The members of `[…]` or `{…}`, where an expression writes one out. A struct's are key, value, key, value. */
export function membersOf(value: Expression, brackets: '[]' | '{}'): readonly Expression[] | undefined {
  const inner = value.kind === 'cast' ? value.args[0] : undefined;
  if (inner?.kind !== 'call' || inner.name !== 'script') return undefined;
  const [name, ...members] = inner.args;
  return name?.kind === 'literal' && name.value === brackets ? members : undefined;
}

function patternOf(pattern: Expression, asText: (text: string) => string): [source: string, flags: string] {
  const value = constantOf(pattern, 'the pattern in op.match');
  return value instanceof RegExp ? [value.source, value.flags] : [asText(String(value)), ''];
}

function textOrList(
  name: string,
  type: ColumnType,
  args: readonly Expression[],
  onText: (text: Typed) => Operand,
): Expression {
  return byType(args, (value, ...rest) =>
    isNested(value.type) || value.type === 'unknown' || rest.length > 1
      ? script(name, type, [value, ...rest])
      : onText(value),
  );
}

function between(text: Expression, start: Operand, end: Operand): Expression {
  return call('substring', text, start, call('greatest', call('subtract', end, start), 0));
}

function slice(text: Expression, start: Expression, end: Expression): Expression {
  const position = (index: Expression): Expression =>
    call('if', call('less', index, 0), call('greatest', call('add', call('length', text), index), 0), index);
  return between(text, position(start), position(end));
}

function includes(sequence: Expression, member: Expression, ...rest: Expression[]): Expression {
  const members = membersOf(sequence, '[]');
  if (members?.every(({ kind }) => kind === 'literal') && rest.length === 0) {
    const present = members.filter((value) => value.kind === 'literal' && value.value !== null);
    const found = isIn(member, present);
    return present.length < members.length ? call('coalesce', found, true) : found;
  }
  return textOrList('includes', 'boolean', [sequence, member, ...rest], (text) =>
    call('greater_or_equal', call('index_of', text, member), 0),
  );
}

function match(text: Expression, pattern: Expression, group?: Expression): Expression {
  const [source, flags] = patternOf(pattern, String);
  try {
    RegExp(source, flags);
  } catch {
    throw configurationError(`op.match cannot read the pattern ${JSON.stringify(source)}`, {
      hint: 'text is read as a regular expression there; put a backslash before a bracket to mean itself',
    });
  }
  const index = group && constantOf(group, 'the group in op.match');
  if (typeof index === 'number' && !flags.includes('g'))
    return call('regex_extract', text, source, flags, index);
  return group ? script('match', 'string', [text, pattern, group]) : script('match', 'list', [text, pattern]);
}

function recode(value: Expression, map: Expression, otherwise: Expression = value): Expression {
  const members = membersOf(map, '{}');
  if (!members) return call('script', 'recode', value, map, otherwise);
  const text = call('coalesce', call('concat', value), 'null');
  // Of two equal keys, the last holds.
  const lastFirst = members.toReversed();
  const values = lastFirst.filter((_, at) => at % 2 === 0);
  const index = indexIn(
    text,
    lastFirst.filter((_, at) => at % 2 === 1),
  );
  // Codes that become labels: the values left over become text too.
  return byType([otherwise, choose(index, values)], (rest, mapped) =>
    choose(index, values, mapped.type === 'string' ? call('concat', rest) : rest),
  );
}

export const textOperations: Operations = {
  lower: taking(1, (text) => call('lower', text)),
  upper: taking(1, (text) => call('upper', text)),
  trim: taking(1, (text) => call('trim', text)),
  padstart: taking([2, 3], (text, length, fill = SPACE) => call('pad_start', text, length, fill)),
  padend: taking([2, 3], (text, length, fill = SPACE) => call('pad_end', text, length, fill)),
  startswith: taking([2, 3], (text, start, position?: Expression) =>
    call('starts_with', position ? between(text, call('greatest', position, 0), TO_THE_END) : text, start),
  ),
  endswith: taking([2, 3], (text, end, length?: Expression) =>
    call('ends_with', length ? between(text, 0, length) : text, end),
  ),
  substring: taking([1, 3], (text, start = START, end = TO_THE_END) =>
    between(text, call('greatest', call('least', start, end), 0), call('greatest', start, end)),
  ),
  replace: taking(3, (text, pattern, replacement) =>
    pattern.kind === 'literal' && replacement.kind === 'literal'
      ? call('regex_replace', text, ...patternOf(pattern, escapePattern), String(replacement.value))
      : script('replace', 'string', [text, pattern, replacement]),
  ),
  match: taking([2, 3], match),
  length: taking(1, (value) => textOrList('length', 'integer', [value], (text) => call('length', text))),
  includes: taking([2, 3], includes),
  indexof: taking(2, (value, member) =>
    textOrList('indexof', 'integer', [value, member], (text) => call('index_of', text, member)),
  ),
  slice: taking([1, 3], (value, start = START, end = TO_THE_END) =>
    byType([value, start, end], (typed, from, to) =>
      isNested(typed.type) || typed.type === 'unknown'
        ? call('script', 'slice', typed, from, to)
        : slice(typed, from, to),
    ),
  ),
  recode: taking([2, 3], recode),
  equal: taking(2, (a, b) => call('equal', a, b)),
  ...evaluatedByArquero('string', { normalize: [1, 2], repeat: [2, 2], join: [1, 2], to_json: [1, 1] }),
  ...evaluatedByArquero('integer', { lastindexof: [2, 2] }),
  ...evaluatedByArquero('boolean', { has: [2, 2] }),
  ...evaluatedByArquero('struct', { object: [1, 1] }),
  ...evaluatedByArquero('unknown', { parse_json: [1, 1], reverse: [1, 1] }),
  ...evaluatedByArquero('list', {
    split: [2, 3],
    compact: [1, 1],
    concat: [1, Infinity],
    pluck: [2, 2],
    sequence: [1, 3],
    entries: [1, 1],
    keys: [1, 1],
    values: [1, 1],
  }),
};
