import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CellWriters } from '../../../src/formats/csv/cell-writers.js';
import { Output } from '../../../src/formats/csv/output.js';
import { columnOf } from '../../../src/frame/table/table.js';

function neighbour(value, steps) {
  const bits = new BigInt64Array(Float64Array.of(value).buffer);
  bits[0] += BigInt(steps);
  return new Float64Array(bits.buffer)[0];
}

test('a long float is written as String writes it', () => {
  const decimal = fc.tuple(
    fc.oneof(fc.constant(1), fc.nat(), fc.maxSafeInteger()),
    fc.integer({ min: -19, max: 16 }),
  );
  const round = fc.oneof(
    decimal.map(([digits, power]) => Number(`${digits || 1}e${power}`)),
    fc.tuple(fc.nat(), fc.integer({ min: -45, max: 45 })).map(([odd, power]) => (odd | 1) * 2 ** power),
    fc.double({ min: 1e-4, max: 1e16, noNaN: true }),
  );
  const output = new Output();
  let written = 0;
  fc.assert(
    fc.property(round, (centre) => {
      for (let steps = -3; steps <= 3; steps++) {
        const value = neighbour(centre, steps);
        output.length = 0;
        if (!output.longFloat(value, '.'.charCodeAt(0))) continue;
        written++;
        if (output.bytes.toString('latin1', 0, output.length) !== String(value)) return false;
      }
      return true;
    }),
    { numRuns: Number(process.env.TEST_RUNS ?? 5000) },
  );
  expect(written).toBeGreaterThan(15_000);
});

test('text is quoted just where it holds a quote, a line end or the separator', () => {
  const text = fc.string({
    unit: fc.constantFrom(...'aaaaaaaa é!#+-\v";,|\r\n'),
    minLength: 1,
    maxLength: 11,
  });
  fc.assert(
    fc.property(text, fc.constantFrom(',', ';', '||', 'é'), (value, sep) => {
      const output = new Output();
      const cells = new CellWriters({}, sep, 2);
      cells.forColumn(cells.prepare(columnOf({ name: 'a', type: 'string' }, [value])), output)(0);
      const isQuoted = [...`"\r\n${sep}`].some((char) => value.includes(char));
      expect(output.bytes.toString('utf8', 0, output.length)).toBe(
        isQuoted ? `"${value.replaceAll('"', '""')}"` : value,
      );
    }),
    { numRuns: 500 },
  );
});
