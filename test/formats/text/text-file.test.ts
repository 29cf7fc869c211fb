import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { checkUncompressedSize } from '../../../src/formats/limits.js';
import { TextFile } from '../../../src/formats/text/text-file.js';
import { columnOf, tableOf } from '../../../src/frame/table/table.js';
import { fileWith, load, saved } from '../csv/load.js';

const latin1 = (text: string) => Buffer.from(text, 'latin1');

async function textOf(content: string | Uint8Array) {
  let text = '';
  for await (const chunk of new TextFile(fileWith(content)).chunks()) text += chunk.toString();
  return text;
}

test.each([0, 1, 2, 3])('characters survive the ends of chunks, shifted by %i', async (shift) => {
  const text = 'x'.repeat(shift) + '😀'.repeat(5000);
  expect(await textOf(text)).toBe(text);
  expect(await textOf(Buffer.from(`\ufeff${text}`, 'utf16le'))).toBe(text);
});

test('Windows-1252 is recognised far into a file, and at its last byte', async () => {
  const start = 'x\n'.repeat(20_000);
  expect(await textOf(latin1(`${start}\x80 caf\xe9`))).toBe(`${start}€ café`);
  expect(await textOf(latin1('caf\xe9'))).toBe('café');
});

test.each([
  [
    'UTF-8, then Windows-1252',
    latin1(`\xc3\xa9\r\n${'x\r\n'.repeat(20_000)}\xe9\n`),
    /^a.csv:20002: .*"encoding"/,
  ],
  ['Windows-1252, then UTF-8', latin1('a\n\xe9\n\xc3\xa9\n'), /^a.csv:3: .*"encoding"/],
  ['a byte that Windows-1252 lacks', latin1('a\n\x8d\n'), /^a.csv:2: /],
  ['cut-off UTF-16', Buffer.from('\ufeffa\nb', 'utf16le').subarray(0, -1), /^a.csv:2: .*cut off/],
])('%s is refused', async (_, content, message) => {
  await expect(textOf(content)).rejects.toThrow(message);
});

test('another script read as Windows-1252 gets a warning', async () => {
  const { warnings } = await load(latin1('a\n\xcc\xee\xf1\xea\xe2\xe0\n'));
  expect(warnings).toEqual([expect.stringMatching(/another script.*encoding/)]);
});

test.each([
  ['', /empty \(0 bytes\)/],
  ['PK\x03\x04\x14\0[Content_Types].xml', /an Excel workbook.*format: xlsx/],
  ['\xd0\xcf\x11\xe0\xa1\xb1', /old \(.xls\)/],
  ['PAR1\x15\x04', /a Parquet file/],
  ['version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n', /Git LFS pointer.*git lfs pull/],
  ['<!DOCTYPE html><html>', /a web page/],
  ['[{"a": 1}]', /it is JSON/],
  ['\x01\x02\0\x03\n', /binary data/],
  [gzipSync('a,b\n1,2\n').subarray(0, -6).toString('latin1'), /gzip file that is cut off/],
  [`${gzipSync('a,b\n1,2\n').subarray(0, -8).toString('latin1')}wrongsum`, /gzip file that is damaged/],
])('%j is named for what it is', async (content, message) => {
  await expect(load(latin1(content))).rejects.toThrow(message);
});

test('the uncompressed size is limited by the compressed size', () => {
  expect(() => checkUncompressedSize('a.gz', 2 ** 31, 2 ** 21)).toThrow(/decompresses to more than 1,024 MB/);
  expect(() => checkUncompressedSize('a.gz', 2 ** 35, 2 ** 30)).not.toThrow();
});

test('gzip output has no time in it, and does not depend on batches', async () => {
  const table = tableOf([
    columnOf(
      { name: 'n', type: 'integer' },
      Array.from({ length: 120_000 }, (_, i) => i * 7),
    ),
  ]);
  const compressed = await saved(table, {}, { name: 'a.csv.gz' });
  expect(gunzipSync(compressed).equals(await saved(table))).toBe(true);
  expect(compressed.readUInt32LE(4)).toBe(0);
  expect(compressed.equals(await saved(table, {}, { name: 'a.csv.gz', batch: 77_777 }))).toBe(true);
});
