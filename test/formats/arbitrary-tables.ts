import fc from 'fast-check';
import { daysOf, microsOf } from '../../src/frame/expression/time.js';
import { toInteger } from '../../src/frame/expression/types.js';
import { columnOf, tableOf } from '../../src/frame/table/table.js';

const integer = fc.oneof(fc.integer(), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(toInteger));
export const text = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 8 }),
  fc.constantFrom('007', '12', 'NA', 'true', '=1+1', ' a ', 'a\r\nb', '_x0041_', '<&>"\\', '\ufeffa'),
);
const day = fc.integer({ min: daysOf(1, 1, 1), max: daysOf(9999, 12, 31) });
const micros = fc
  .tuple(fc.oneof(day, fc.nat(30_000)), fc.nat(86_399), fc.constantFrom(0, 1, 1000, 999_000, 999_999))
  .map(([days, seconds, fraction]) => microsOf(days, seconds * 1e6 + fraction));
const orNull = (value) => fc.option(value, { freq: 4 });
const struct = fc
  .tuple(orNull(text), orNull(fc.array(orNull(integer), { maxLength: 3 })), orNull(fc.boolean()))
  .map(([a, b, c]) => ({ 'a.b': a, ['__proto__']: b, inner: c === null ? null : { c } }));
export const scalars = {
  integer,
  float: fc.double({ noNaN: true }).map((value) => value || 0),
  string: text,
  boolean: fc.boolean(),
  date: day,
  datetime: micros,
  instant: micros,
};
export const nested = {
  struct,
  list: fc.array(orNull(fc.array(orNull(struct), { maxLength: 2 })), { maxLength: 3 }),
};

/** Every column has a value in its first row, since text formats tell a type from the values. */
export function tables(cells, firstCells = {}, moreRows = fc.nat(12)) {
  const names = fc.uniqueArray(fc.constantFrom('a', 'A', '__proto__', 'a"b', '0', 'é.x', 'data', 'index'), {
    minLength: 1,
    maxLength: 5,
  });
  return fc.tuple(names, moreRows).chain(([chosen, length]) => {
    const column = (name) =>
      fc
        .constantFrom(...Object.keys(cells))
        .chain((type) =>
          fc
            .tuple(
              firstCells[type] ?? cells[type],
              fc.array(orNull(cells[type]), { minLength: length, maxLength: length }),
            )
            .map(([first, rest]) => columnOf({ name, type }, [first, ...rest])),
        );
    return fc.tuple(...chosen.map(column)).map((columns) => tableOf(columns));
  });
}
