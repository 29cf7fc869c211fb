import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { memoryEngine } from '../../src/engines/memory/engine.js';
import { fieldsOf } from '../../src/frame/table/table.js';
import { expectSameLoad, runs } from '../engines/duckdb/agreement.js';
import { samples } from '../engines/duckdb/samples.js';
import { folderWith } from '../support/folder.js';
import { tableFrom } from '../support/tables.js';
import { sparkForFiles } from './session.js';

const { spark, inMemory } = await sparkForFiles({
  settings: { 'spark.sql.files.maxPartitionBytes': '20000' },
});

function csvFile(content, options = {}, name = 'data.csv') {
  return { path: join(folderWith({ [name]: content }), name), name, format: 'csv', options };
}

const lines = (count, lineOf) => Array.from({ length: count }, (_, row) => `${lineOf(row)}\n`).join('');
const reasonsFor = (file) => inMemory(() => expectSameLoad(file, {}, spark));

test('Spark parses and types a file of several blocks, with the lines of its rows', async () => {
  const columns = {
    id: (row) => row - 5,
    cost: (row) => ['1.5', '-0.25', '0.30000000000000004', '3', ''][row % 5],
    day: (row) => ['2024-02-29', '1582-10-10', 'NA'][row % 3],
    time: (row) => ['2024-03-10T02:30:00', '2024-01-31 09:30', '2024-01-31T09:30:00.123456'][row % 3],
    flag: (row) => ['true', 'False'][row % 2],
    code: (row) => (row === 899 ? '007' : row),
    uk: (row) => `${(row % 28) + 1}/2/2024`,
  };
  const cells = Object.values(columns);
  const content = `\ufeff${Object.keys(columns)}\r\n${lines(900, (row) => `${cells.map((cell) => cell(row))}\r${row % 100 ? '' : '\n'}`)}`;
  expect(await reasonsFor(csvFile(content, {}, "it's [a]*%20 é{a,b}.csv"))).toEqual([]);
});

test.each([',', '\t'])('every regular field is read as by our parser, between %j', async (sep) => {
  const piece = fc.constantFrom(
    ..."a1 #\\'é😀;|\ufeff\x01\x1a\x85\u2028",
    sep,
    '"',
    '"',
    '\\"',
    'null',
    '\\N',
  );
  const text = fc.array(piece, { maxLength: 5 }).map((pieces) => pieces.join(''));
  const field = fc.oneof(
    text.map((value) => `"${value.replaceAll('"', '""')}"`),
    text.filter((value) => !value.includes(sep) && !/^ *"/.test(value)),
  );
  const row = fc.tuple(field, field, field).filter((fields) => /[^\0- ",]/.test(fields.join('')));
  const rows = fc.sample(row, runs(3000)).map((fields) => fields.join(sep));
  const options = { sep, header: 0, dtype: 'str', keep_default_na: false };
  expect(await reasonsFor(csvFile([['a', 'b', 'c'].join(sep), ...rows].join('\n'), options))).toEqual([]);
});

test.each([
  ['a line break in quotes', 'a,b\n1,"x\n2,y"\n'],
  ['a quote after a space', 'a,b\n1,y\n2,y\n3, "y"\n'],
  ['a row of quoted blanks', 'a,b\n1,2\n,""\n3,4\n'],
  ['Windows-1252', Buffer.from('a,b\n1,café\n', 'latin1')],
  ['gzip', gzipSync('a,b\n1,2\n')],
  ['a name that Spark skips', 'a,b\n1,2\n', '_data.csv'],
])('our parser reads a file with %s, and says so', async (_, content, name) => {
  const file = csvFile(content, { dtype: 'str', keep_default_na: false }, name);
  expect(await reasonsFor(file)).toEqual([`only stagerun's own parser reads ${file.name} exactly`]);
});

test('our reader sends JSON Lines in batches, and says so', async () => {
  const file = { ...csvFile('{"a":1}\n{"a":2.5}\n', {}, 'data.jsonl'), format: 'jsonl' };
  expect(await reasonsFor(file)).toEqual([expect.stringMatching(/^data.jsonl is read by stagerun, because/)]);
});

const texts = [...samples.string, 'a,b', '#', 'a\tb', '\t', '\r', 'NA', '"', 'a\n"b",', ' padded '];
const columns = { ...samples, string: texts, float: [...samples.float, 2 ** 53 + 8, -9.5e15, 1e7, 2e23] };
// Every other row has text or nothing.
const cellsOf = (type, values) =>
  [...texts, null].flatMap((_, row) => [
    values[row] ?? null,
    type === 'string' ? (values[row] ?? null) : null,
  ]);
const table = tableFrom({
  ...Object.fromEntries(
    Object.entries(columns).map(([type, values]) => [`${type}:${type}`, cellsOf(type, values)]),
  ),
  'a "b", it\'s': cellsOf('empty', []),
});

test.each([
  [{}, 'out.csv'],
  [{ sep: '\\t', na_rep: 'NA', bom: true }, 'out.csv.gz'],
])('Spark writes the bytes of the default engine, with %j', async (options, name) => {
  const [ours, theirs] = [csvFile('', options, name), csvFile('', options, name)];
  const relation = { kind: 'table', table, fields: fieldsOf(table) };
  await memoryEngine.write(ours, relation);
  expect(await inMemory(() => spark.write(theirs, relation))).toEqual([]);
  expect(readFileSync(theirs.path, 'latin1')).toBe(readFileSync(ours.path, 'latin1'));
});
