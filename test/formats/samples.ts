// Small sound files, with several codecs, encodings and nested columns, for the tests that damage them.
import { gzipSync } from 'node:zlib';
import { dictionary, tableFromArrays, tableToIPC, utf8 } from '@uwdata/flechette';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { tableFrom } from '../support/tables.js';
import { rowsXml, workbook } from './xlsx/workbooks.js';

/** In the text of every sample, and so in no error. */
export const SECRET = 'Zebedee';

const rows = (valueAt) => Array.from({ length: 24 }, (_, row) => (row % 7 === 3 ? null : valueAt(row)));
const flat = {
  id: rows((row) => row * 1001),
  cost: rows((row) => row + 0.25),
  name: rows((row) => `${SECRET} é${row}`),
  ward: rows((row) => 'AB'[row % 2]),
  ok: rows((row) => row % 3 === 0),
  'day:date': rows((row) => `2024-02-${String(row + 1).padStart(2, '0')}`),
  'at:instant': rows((row) => `2024-01-31T09:${10 + row}:00.123Z`),
};
const nested = {
  tags: rows((row) => [[row], [], [1, null]].slice(row % 4)),
  address: rows((row) => ({ town: SECRET, lines: ['a', 'b'].slice(row % 3) })),
};

export function encodedParquet(options = {}) {
  const columnData = [
    ['INT32', 'DELTA_BINARY_PACKED', flat.id],
    ['INT64', 'DELTA_BINARY_PACKED', rows((row) => BigInt(row) ** 9n)],
    ['DOUBLE', 'BYTE_STREAM_SPLIT', flat.cost],
    ['BOOLEAN', 'RLE', flat.ok],
    ['STRING', 'RLE_DICTIONARY', flat.ward],
    ['STRING', 'DELTA_LENGTH_BYTE_ARRAY', flat.name],
    ['STRING', 'DELTA_BYTE_ARRAY', flat.name],
  ].map(([type, encoding, data], index) => ({ name: `c${index}`, type, encoding, data }));
  const settings = { rowGroupSize: 12, codec: 'UNCOMPRESSED', statistics: false, ...options };
  return Buffer.from(parquetWriteBuffer({ columnData, ...settings }));
}

function batchedArrow(format) {
  const { id, ward, name } = flat;
  const types = { ward: dictionary(utf8()) };
  return tableToIPC(tableFromArrays({ id, ward, name }, { types, maxBatchRows: 10 }), { format });
}

function sharedStringsWorkbook() {
  const cells = rows((row) => row).map((row) => [
    ['t="s"', `<v>${row % 2}</v>`],
    ['s="1"', `<v>${45_000 + row}</v>`],
    ['s="2"', `<f>A1</f><v>${row ?? 0}</v>`],
    ['t="b"', '<v>1</v>'],
  ]);
  const merged = '<mergeCells><mergeCell ref="A3:B3"/></mergeCells>';
  return workbook(
    { visits: rowsXml([['name', 'day', 'code', 'ok'], ...cells]) + merged, other: rowsXml([['a'], [1]]) },
    { strings: `<si><t>${SECRET}</t></si><si><r><t>a</t></r><r><t>b</t></r></si>`, formats: [14, '0000'] },
  );
}

const written =
  (options = {}, columns = { ...flat, ...nested }) =>
  (files, name) =>
    files.write(name, tableFrom(columns), options);

/** By file name. Each takes `dataFiles()` and that name, and gives the bytes. */
export const samples = {
  'records.json': written(),
  'split.json': written({ orient: 'split' }),
  'columns.json': written({ orient: 'columns' }),
  'lines.jsonl': written(),
  'lines.jsonl.gz': async (files) => gzipSync(await written()(files, 'lines.jsonl')),
  'inline.xlsx': written({}, flat),
  'shared.xlsx': sharedStringsWorkbook,
  'plain.parquet': written({ compression: 'none' }),
  'flat.parquet': written({ compression: 'snappy' }, flat),
  'gzip.parquet': written({ compression: 'gzip' }),
  'brotli.parquet': written({ compression: 'brotli' }),
  'zstd.parquet': written({ compression: 'zstd' }),
  'lz4.parquet': written({ compression: 'lz4' }),
  'encodings.parquet': () => encodedParquet(),
  'plain.arrow': written({ compression: 'uncompressed' }),
  'lz4.arrow': written({ compression: 'lz4' }),
  'zstd.arrows': written({ compression: 'zstd' }),
  'batches.arrow': () => batchedArrow('file'),
  'batches.arrows': () => batchedArrow('stream'),
};

/** From pyarrow, with `write_page_checksum` and no compression: name is [Zebedee, Ann, None], and age [41, 52, 63]. */
export const parquetWithChecksums = Buffer.from(
  'UEFSMRUEFSQVJBWlzb3fBzwVBBUAEgAABwAAAFplYmVkZWUDAAAAQW5uFQAVEhUSFZzH3ZALHBUGFRAVBhUGHAAAAAIAAAADAwEDAhUEFTAVMBXs' +
    'ldn/DjwVBhUAEgAAKQAAAAAAAAA0AAAAAAAAAD8AAAAAAAAAFQAVFBUUFaSWj94KHBUGFRAVBhUGHAAAAAIAAAAGAQIDJAAVBBk8NQAYBnNjaGVt' +
    'YRUEABUMJQIYBG5hbWUlAEwcAAAAFQQlAhgDYWdlABYGGRwZLCYAHBUMGTUABhAZGARuYW1lFQAWBhaQARaQASZUJggpLBUEFQAVAgAVABUQFQIA' +
    'PBYUGQYZJgIEAAAAJgAcFQQZNQAGEBkYA2FnZRUAFgYWngEWngEm8AEmmAEpLBUEFQAVAgAVABUQFQIAPCkGGSYABgAAABauAhYGJggWrgIAKCBw' +
    'YXJxdWV0LWNwcC1hcnJvdyB2ZXJzaW9uIDI2LjAuMRksHAAAHAAAAN0AAABQQVIx',
  'base64',
);
