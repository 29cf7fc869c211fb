// Whole files, with flechette's reader and writer as peers.
import * as arrow from '@uwdata/flechette';
import { describe, expect, test } from 'vitest';
import { columnOf, tableOf } from '../../../src/frame/table/table.js';
import { dataFiles, readContent } from '../../support/data-files.js';
import { tableFrom } from '../../support/tables.js';

const END_OF_STREAM = Buffer.from('ffffffff00000000', 'hex');

async function written(name, table, compression = 'uncompressed') {
  return Buffer.from(await dataFiles().write(name, table, { compression }));
}

function readByPeer(bytes, options = {}) {
  const table = arrow.tableFromIPC(Uint8Array.from(bytes), { useBigInt: true, useDate: true, ...options });
  return Object.fromEntries(table.names.map((name) => [name, [...table.getChild(name)]]));
}

function writtenByPeer(values, type, format, maxBatchRows = 2) {
  const a = arrow.columnFromArray(values, type, { maxBatchRows, useBigInt: true });
  return Buffer.from(arrow.tableToIPC(arrow.tableFromColumns({ a }), { format }));
}

describe.each([
  ['t.arrow', 'file'],
  ['t.arrows', 'stream'],
])('%s', (name, format) => {
  test('flechette reads what we write', async () => {
    const same = {
      cost: [0.1, null, -Infinity],
      name: ['é😀', '', null],
      ok: [true, null, false],
      tags: [['a', null], [], null],
      address: [{ town: 'Ayr' }, { town: null }, null],
    };
    const table = tableFrom({
      ...same,
      id: [-1, null, 2n ** 63n - 1n],
      'day:date': ['2024-02-29', '1969-12-31', null],
      'at:instant': ['2024-01-31T09:30:00.123Z', null, null],
    });
    expect(readByPeer(await written(name, table))).toEqual({
      ...same,
      id: [-1n, null, 2n ** 63n - 1n],
      day: [new Date('2024-02-29'), new Date('1969-12-31'), null],
      at: [new Date('2024-01-31T09:30:00.123Z'), null, null],
    });
  });

  test('flechette reads our decimals digit for digit', async () => {
    const field = { name: 'a', type: 'string', storedAs: 'decimal(30,2)' };
    const table = tableOf([columnOf(field, ['-1234567890123456789012.10', null, '0.01'])]);
    expect(readByPeer(await written(name, table), { useDecimalInt: true })).toEqual({
      a: [-123456789012345678901210n, null, 1n],
    });
  });

  test('flechette reads several record batches', async () => {
    const n = Array.from({ length: 140_000 }, (_, row) => row + 0.5);
    const column = arrow.tableFromIPC(Uint8Array.from(await written(name, tableFrom({ n })))).getChild('n');
    expect(column.data.length).toBeGreaterThan(1);
    expect(column.toArray().join()).toBe(n.join());
  });

  test.each(
    [
      ['int8', arrow.int8(), [-128, null, 127]],
      ['uint32', arrow.uint32(), [2 ** 32 - 1, null, 0]],
      ['int64', arrow.int64(), [2n ** 63n - 1n, null, -(2n ** 63n)]],
      ['float16', arrow.float16(), [1.5, null, -2]],
      ['decimal', arrow.decimal(5, 2), [123.5, null, -0.25]],
      ['bool', arrow.bool(), [true, null, false]],
      ['large text', arrow.largeUtf8(), ['é😀', null, '']],
      ['dictionary', arrow.dictionary(arrow.utf8()), ['A', null, 'B', 'A', 'C']],
      ['list', arrow.list(arrow.int32()), [[1, null], null, []]],
      ['fixed-size list', arrow.fixedSizeList(arrow.int32(), 2), [[1, 2], null, [3, 4]]],
      ['struct', arrow.struct({ x: arrow.utf8() }), [{ x: 'a' }, null, { x: null }]],
      ['date in milliseconds', arrow.dateMillisecond(), [new Date('1969-12-31'), null], ['1969-12-31', null]],
      [
        'zoned timestamp',
        arrow.timestamp(arrow.TimeUnit.SECOND, 'Europe/London'),
        [new Date('2024-07-01T09:30:00Z')],
        ['2024-07-01T09:30:00Z'],
      ],
      ['map', arrow.map(arrow.utf8(), arrow.int32()), [new Map([['k', 1]]), null], [{ k: 1 }, null]],
    ].map(([label, type, values, cells = values]) => [label, type, values, cells]),
  )("reads flechette's %s", async (_, type, values, cells) => {
    expect((await readContent(name, writtenByPeer(values, type, format))).columns).toEqual({ a: cells });
  });

  test('a file that is cut off inside a message is an error that names it', async () => {
    const bytes = writtenByPeer([1, 2, 3, 4], arrow.int32(), format);
    // Messages end at multiples of 8, and a stream may stop after any of them.
    for (let end = 9; end < bytes.length; end += 16) {
      await expect(readContent(name, bytes.subarray(0, end))).rejects.toThrow(
        `"${name}" is an Arrow file that is cut off`,
      );
    }
  });
});

describe('framing', () => {
  const table = tableFrom({ a: ['x', 'yz', null] });

  test('a stream is aligned messages, each after a continuation marker, and then the end marker', async () => {
    const stream = await written('t.arrows', table);
    const second = 8 + stream.readUInt32LE(4);
    expect([stream.readInt32LE(0), stream.readInt32LE(second)]).toEqual([-1, -1]);
    expect([second % 8, stream.length % 8]).toEqual([0, 0]);
    expect(stream.subarray(-8)).toEqual(END_OF_STREAM);
  });

  test('a file is the padded magic bytes, the stream, the footer, its length and the magic bytes', async () => {
    const file = await written('t.arrow', table);
    const footerStart = file.length - 10 - file.readUInt32LE(file.length - 10);
    expect(file.toString('latin1', 0, 8)).toBe('ARROW1\0\0');
    expect(file.subarray(8, footerStart)).toEqual(await written('t.arrows', table));
    expect(file.subarray(-6).toString()).toBe('ARROW1');
  });

  test('a stream may lack the end marker', async () => {
    const stream = writtenByPeer([1, 2, 3], arrow.int32(), 'stream');
    expect(stream.subarray(-8)).toEqual(END_OF_STREAM);
    expect((await readContent('t.arrows', stream.subarray(0, -8))).columns).toEqual({ a: [1, 2, 3] });
  });

  test.each([
    ['lz4', '04224d18'],
    ['zstd', '28b52ffd'],
  ])('a buffer compressed with %s is its length in 64 bits, and then a frame', async (compression, magic) => {
    const a = Array(1000).fill(1.5);
    const file = await written('t.arrow', tableFrom({ a }), compression);
    expect(file.readBigInt64LE(file.indexOf(magic, 0, 'hex') - 8)).toBe(8000n);
    expect((await readContent('t.arrow', file)).columns).toEqual({ a });
  });
});
