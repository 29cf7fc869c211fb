// The operations on lists, structs and rare cases that run as JavaScript, on JavaScript's values.

import { messageOf, runError, StagerunError } from '../../errors.js';
import { jsonText } from '../../frame/expression/cast.js';
import { parseJson } from '../../frame/expression/parse-json.js';
import type { Typed } from '../../frame/expression/tree.js';
import { type Cell, fitsInteger, type Integer, toInteger } from '../../frame/expression/types.js';
import { ZonedDate } from '../../frame/table/dates.js';
import { toValue } from '../../frame/table/values.js';
import { constantAt, type Scalar } from './scalar.js';
import { dateAsText, itemsOf, searches, sequenceOperations, textOf } from './sequences.js';
import { scriptPattern } from './text-scalars.js';

/** These have a value even where an argument is missing. */
const takingMissing: Readonly<Record<string, Scalar>> = {
  '[]': (...items: Cell[]) => items,
  '{}': (...parts: Cell[]) =>
    Object.fromEntries(parts.flatMap((key, index) => (index % 2 ? [] : [[key, parts[index + 1]]]))),
  '!!': (value: Cell) => Boolean(value),
  concat: (...parts: Cell[]) => parts.flat(),
  recode: (value: Cell, map: Cell, otherwise: Cell) => (has(map, value) ? memberOf(map, value) : otherwise),
};

function has(owner: Cell, key: Cell): boolean {
  return Object.hasOwn(Object(owner), textOf(key));
}

function memberOf(owner: Cell, key: Cell): Cell {
  const members = typeof owner === 'string' ? itemsOf(owner) : owner;
  return has(members, key) ? Reflect.get(Object(members), textOf(key)) : null;
}

/** In 64 bits. JavaScript's 32 would turn a ten-digit number into another. */
function bitwise(apply: (a: bigint, b: bigint) => bigint): Scalar {
  return (a: Integer, b: Integer) => {
    const result = apply(BigInt(a), BigInt(b));
    if (!fitsInteger(result)) throw new RangeError('the result does not fit in 64 bits');
    return toInteger(result);
  };
}

const operators: Readonly<Record<string, Scalar>> = {
  ...searches,
  ...sequenceOperations,
  '.': memberOf,
  '+': (a: number, b: number) => a + b,
  '&': bitwise((a, b) => a & b),
  '|': bitwise((a, b) => a | b),
  '^': bitwise((a, b) => a ^ b),
  '<<': bitwise((a, b) => a << (b & 63n)),
  '>>': bitwise((a, b) => a >> (b & 63n)),
  distinct: (items: Cell[]) => [...new Map(items.map((item) => [jsonText(item), item])).values()],
  'local time': (value: Cell) => (value instanceof ZonedDate ? value.local() : value),
  to_json: jsonText,
  parse_json: (text: Cell) => parseJson(textOf(text)),
  has,
  object: (entries: Cell[][]) => Object.fromEntries(entries.map(([key, value]) => [textOf(key), value])),
  parse_int(text: Cell, radix: number) {
    const value = Number.parseInt(textOf(text), radix);
    if (Math.abs(value) > Number.MAX_SAFE_INTEGER)
      throw new RangeError('a number beyond 2^53 would be rounded');
    return value;
  },
};

/** Those that are left take text wherever they could meet a date. */
async function ofArquero(name: string): Promise<Scalar> {
  const operation = Reflect.get((await import('arquero')).op, name);
  return (...values: Cell[]) => operation(...values.map(dateAsText));
}

export async function scriptScalar(args: readonly Typed[]): Promise<Scalar> {
  const name = String(constantAt(args, 0));
  const run = takingMissing[name] ?? operators[name] ?? (await ofArquero(name));
  const operands = args.slice(1);
  const pattern = scriptPattern(args);
  const isBlank = (cells: readonly Cell[]): boolean =>
    name in searches ? cells[0] === null : cells.includes(null) && !(name in takingMissing);
  return (_name: string, ...cells: Cell[]) => {
    if (isBlank(cells)) return null;
    try {
      const values = operands.map((operand, index) => toValue(cells[index] ?? null, operand));
      const apply = (given: readonly unknown[]): Cell | undefined => Reflect.apply(run, undefined, given);
      const result = pattern
        ? pattern.on(textOf(values[0] ?? null), (expression) => apply(values.with(1, expression)))
        : apply(values);
      return result === undefined || Number.isNaN(result) ? null : result;
    } catch (error) {
      if (error instanceof StagerunError) throw error;
      // The parser's own message quotes the value, which may be a patient's.
      throw runError(
        `op.${name} failed: ${error instanceof SyntaxError ? 'a value is not valid JSON' : messageOf(error)}`,
        { mention: name },
      );
    }
  };
}
