// The operations on lists, structs and rare cases that run as JavaScript, on JavaScript's values.
import { messageOf, runError } from '../../errors.js';
import { jsonText } from '../../expression/cast.js';
import type { Typed } from '../../expression/tree.js';
import { type Cell, fitsInteger, type Integer, toInteger } from '../../expression/types.js';
import { toValue } from '../../table/values.js';
import { constantAt, type Scalar } from './scalar.js';

/** These have a value even where their first argument is missing. */
const takingMissing: Readonly<Record<string, Scalar>> = {
  '[]': (...items: Cell[]) => items,
  '{}': (...parts: Cell[]) =>
    Object.fromEntries(parts.flatMap((key, index) => (index % 2 ? [] : [[key, parts[index + 1]]]))),
  '!!': (value: Cell) => Boolean(value),
};

/** In 64 bits. JavaScript's 32 would turn a ten-digit number into another. */
function bitwise(apply: (a: bigint, b: bigint) => bigint): Scalar {
  return (a: Integer, b: Integer | null) => {
    if (b === null) return null;
    const result = apply(BigInt(a), BigInt(b));
    if (!fitsInteger(result)) throw new RangeError('the result does not fit in 64 bits');
    return toInteger(result);
  };
}

const operators: Readonly<Record<string, Scalar>> = {
  '.': (owner: object, key: string) => (Object.hasOwn(owner, key) ? Reflect.get(Object(owner), key) : null),
  '+': (a: number, b: number | null) => (b === null ? null : a + b),
  '&': bitwise((a, b) => a & b),
  '|': bitwise((a, b) => a | b),
  '^': bitwise((a, b) => a ^ b),
  '<<': bitwise((a, b) => a << (b & 63n)),
  '>>': bitwise((a, b) => a >> (b & 63n)),
  distinct: (items: Cell[]) => [...new Map(items.map((item) => [jsonText(item), item])).values()],
  to_json: jsonText,
};

export async function scriptScalar(args: readonly Typed[]): Promise<Scalar> {
  const name = String(constantAt(args, 0));
  const run = takingMissing[name] ?? operators[name] ?? Reflect.get((await import('arquero')).op, name);
  const types = args.slice(1).map(({ type }) => type);
  const seesMissing = name in takingMissing;
  return (_name: string, ...cells: Cell[]) => {
    if (cells[0] === null && !seesMissing) return null;
    try {
      const result: Cell | undefined = Reflect.apply(
        run,
        undefined,
        types.map((type, index) => toValue(cells[index] ?? null, type)),
      );
      return result === undefined || Number.isNaN(result) ? null : result;
    } catch (error) {
      // The parser's own message quotes the value, which may be a patient's.
      throw runError(
        `op.${name} failed: ${error instanceof SyntaxError ? 'a value is not valid JSON' : messageOf(error)}`,
        { mention: name },
      );
    }
  };
}
