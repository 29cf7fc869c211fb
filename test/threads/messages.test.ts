import { expect, test } from 'vitest';
import { vectorOf } from '../../src/frame/table/builder.js';
import { CellVector, cellsOf, MissingVector, SelectedVector, sliceOf } from '../../src/frame/table/vector.js';
import { pack, unpack } from '../../src/threads/messages.js';

function sent(value, sender) {
  const { packed, moved } = pack(value, sender);
  return unpack(structuredClone(packed, { transfer: moved }));
}

test.each([
  ['float', [0.5, null, -Infinity]],
  ['integer', [1, null, 2n ** 63n - 1n]],
  ['decimal(18,2)', [0.25, null, '1234567890123456.78']],
  ['boolean', [true, null, false]],
  ['string', ['é😀', null, '']],
])('a vector of %s arrives with its class and its values', (type, cells) => {
  for (const sender of ['keeps', 'gives']) {
    const vector = vectorOf(type, cells);
    const { columns } = sent({ columns: [vector, new MissingVector(2)] }, sender);
    expect(columns[0]).toBeInstanceOf(vector.constructor);
    expect(columns.map(cellsOf)).toEqual([cells, [null, null]]);
  }
});

test('plain data arrives as it is', () => {
  const data = { items: [1n, undefined, { pool: null }], cloned: new Set(['NA']), bytes: Uint8Array.of(1) };
  expect(sent(data, 'keeps')).toEqual(data);
});

test('of a vector that is kept, only the slice is sent, and the whole stays usable', () => {
  const whole = vectorOf('integer', [...Array(100_000).keys()]);
  const { values } = sent(sliceOf(whole, 50_000, 80_000), 'keeps');
  expect([values[0], values.buffer.byteLength]).toEqual([50_000, 30_000 * 8]);
  expect(whole.get(99_999)).toBe(99_999);
});

test('of a selection, the source is sent only if it is the smaller', () => {
  const source = vectorOf('integer', [7, 8, 9]);
  const few = sent(new SelectedVector(source, Int32Array.of(2, 0)), 'keeps');
  expect([...few.values]).toEqual([9, 7]);
  const many = sent(new SelectedVector(source, Int32Array.of(2, 0, 0, 1)), 'keeps');
  expect([many.selection.source.length, cellsOf(many)]).toEqual([3, [9, 7, 7, 8]]);
});

test('values that would lose their class are refused', () => {
  expect(() => pack([new CellVector([[new Date(0)]])], 'keeps')).toThrow('cannot cross');
});
