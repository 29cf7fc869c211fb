import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Rows } from '../../../src/formats/json/rows.js';
import { JsonStream } from '../../../src/formats/json/stream.js';
import { readContent } from '../../support/data-files.js';

const columnsOf = async (content, options = {}, name = 't.json') =>
  (await readContent(name, content, options)).columns;
const columnOf = async (values, options = {}) => {
  const { columns, types } = await readContent(
    't.jsonl',
    values.map((value) => `{"a":${value}}`).join('\n'),
    options,
  );
  return [types.a, ...columns.a];
};

describe('layouts', () => {
  const records = '[{"id":1,"ward":"é"},{"id":2,"ward":null}]';
  const lines = '{"id":1,"ward":"é"}\n{"id":2}\n';

  it.each([
    ['t.json', records],
    ['t.json', JSON.stringify(JSON.parse(records), null, '\t').replaceAll('\n', '\r\n')],
    ['t.json', `\ufeff${records}`],
    ['t.json', Buffer.from(`\ufeff${records}`, 'utf16le')],
    ['t.json', Buffer.from(records, 'latin1')],
    ['t.json.gz', gzipSync(records)],
    ['t.json', '[{"\\u0069d":1,"ward":"\\u00e9"},{"ward":null,"id":2}]'],
    ['t.json', '{"id":[1,2],"ward":["é",null]}'],
    ['t.json', '{"id":{"0":1,"1":2},"ward":{"1":null,"0":"é"}}'],
    ['t.json', '{"id":{"7":1,"3":2},"ward":{"7":"é"}}'],
    ['t.json', '{"columns":["id","ward"],"index":[0,1],"data":[[1,"é"],[2,null]]}'],
    ['t.json', `{"count":2,"results":${records},"next":null}`],
    ['t.json', lines],
    ['t.jsonl', records],
    ['t.jsonl', `\n${lines.replaceAll('\n', '\r\n\r\n')}`],
    ['t.ndjson', lines.trim()],
  ])('gives one table for %s, saved in way %#', async (name, content) => {
    expect(await columnsOf(content, {}, name)).toEqual({ id: [1, 2], ward: ['é', null] });
  });

  it('keeps labels that are data', async () => {
    expect(await columnsOf('{"101":{"age":3},"205":{"age":4}}', { orient: 'index' })).toEqual({
      index: [101, 205],
      age: [3, 4],
    });
    expect(await columnsOf('{"age":{"p":3},"kg":{"q":4}}')).toEqual({
      index: ['p', 'q'],
      age: [3, null],
      kg: [null, 4],
    });
  });

  it('finds the rows by "record_path", and asks for it where it cannot tell', async () => {
    expect(await columnsOf('{"x":[0],"a":{"b":[{"n":1}]}}', { record_path: ['a', 'b'] })).toEqual({ n: [1] });
    await expect(columnsOf('{"visits":[{"n":1}],"wards":[{"m":1}]}')).rejects.toThrow('record_path: visits');
    await expect(columnsOf('{"visits":[]}', { record_path: 'visit' })).rejects.toThrow(
      'did you mean "visits"',
    );
  });

  it('reads one object as one row, and lists as rows', async () => {
    expect(await columnsOf('{"id":1,"codes":[1,2]}')).toEqual({ id: [1], codes: [[1, 2]] });
    expect(await columnsOf('[[1,"a"],[2,"b"]]')).toEqual({ 0: [1, 2], 1: ['a', 'b'] });
  });

  it('knows the line of each row, and stops after "nrows"', async () => {
    expect((await readContent('t.json', '[\r\n{"a":1},\r\r{\n"a":2},{"a":3}]')).lines).toEqual([2, 4, 5]);
    expect(await columnsOf('{"a":1}\n{"a":2}\nbroken', { nrows: 2 }, 't.jsonl')).toEqual({ a: [1, 2] });
  });
});

describe('types', () => {
  it.each([
    [
      ['9007199254740993', '-1', 'null'],
      ['integer', 9007199254740993n, -1, null],
    ],
    [
      ['18446744073709551616', '1'],
      ['string', '18446744073709551616', '1'],
    ],
    [
      ['9007199254740993', '0.5'],
      ['string', '9007199254740993', '0.5'],
    ],
    [
      ['1.0', '2'],
      ['float', 1, 2],
    ],
    [
      ['1e3', '-2.5E-1', 'NaN', '-Infinity'],
      ['float', 1000, -0.25, null, -Infinity],
    ],
    [
      ['"12"', '"NA"', '""'],
      ['string', '12', 'NA', ''],
    ],
    [['"true"'], ['string', 'true']],
    [
      ['"2024-01-31"', 'null'],
      ['date', '2024-01-31', null],
    ],
    [['"2024-01-31T09:30:00.000001+01:00"'], ['instant', '2024-01-31T08:30:00.000001Z']],
    [['"2024-02-31"'], ['string', '2024-02-31']],
    [
      ['1.5', '"N/A"'],
      ['float', 1.5, null],
    ],
    [
      ['1.50', '"007"', 'true'],
      ['string', '1.50', '007', 'true'],
    ],
    [
      ['1.234', '"2.500,75"'],
      ['string', '1.234', '2.500,75'],
    ],
    [['[9007199254740993, {"__proto__": 1}]'], ['list', [9007199254740993n, { ['__proto__']: 1 }]]],
    [
      ['[1, 2]', '"x"', '{"a": 1}'],
      ['string', '[1,2]', 'x', '{"a":1}'],
    ],
  ])('%j', async (values, expected) => {
    expect(await columnOf(values)).toEqual(expected);
  });

  it('follows "dtype"', async () => {
    expect(await columnOf(['1.50', '2'], { dtype: 'str' })).toEqual(['string', '1.50', '2']);
    expect(await columnOf(['"12"', '""'], { dtype: { a: 'int' } })).toEqual(['integer', 12, null]);
  });

  it('remembers the unparsed values among numbers, with their lines', async () => {
    const { table } = await readContent('t.jsonl', '{"a":1}\n{"a":2}\n{"a":3}\n\n{"a":"many"}');
    expect(table.columns[0].unparsed.examples).toEqual([{ value: 'many', line: 5 }]);
  });
});

describe('faults', () => {
  it.each([
    ['[{"a":1},\n]', /t.json:2: .*expected a value, but found "]"/],
    ['[{"a":1}\n{"a":2}]', /:2: .*expected "," or "]"/],
    ['[\n// note\n{"a":1}]', /:2: .*no comments/],
    ['// note\n[]', /:1: .*no comments/],
    ['```json\n[]\n```', /Markdown fence/],
    ["[{'a':1}]", /double quotes/],
    ['[{"a":007}]', /starts with a zero/],
    ['[{"a":1.}]', /expected a value/],
    ['[\n{"a":"x\ny"}]', /:2: .*not closed/],
    ['[{"a":"C:\\data"}]', /unknown escape/],
    ['[{"a":"\\ud83d"}]', /half of a character/],
    ['[{"a":1,\n"a":2}]', /:2: .*key "a" twice/],
    ['[{"a":{"b":1,"b":2}}]', /key "b" twice/],
    ['{"a":{"0":1},"b":{"0":1,"0":2}}', /key "0" twice/],
    ['[{"a":1},\n{"a":tr', /:2: .*cut off/],
    ['[{"a":1}', /cut off/],
    ['[{"a":1},\n2]', /:2: .*not an object/],
    ['[[1,2],\n[3]]', /:2: .*1 value, but the first has 2/],
    ['{"a":[1,2],"b":[1]}', /1 value in column "b"/],
    ['[{"a":1}]\n[{"a":2}]', /:2: .*more after the end/],
    ['a,b\n1,2\n', /format: csv/],
    [' \n', /nothing but white space/],
    [`[{"a":${'['.repeat(100_000)}`, /more than 200 levels/],
  ])('refuses %#', async (content, message) => {
    await expect(columnsOf(content)).rejects.toThrow(message);
  });
});

describe('the stream', () => {
  const streamOf = (text, size) =>
    new JsonStream(
      't.json',
      (async function* () {
        const bytes = Buffer.from(text);
        for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
      })(),
    );

  it('agrees with JSON.parse, wherever the chunks end', async () => {
    const values = fc.array(fc.jsonValue({ maxDepth: 2, stringUnit: 'binary' }), { maxLength: 5 });
    await fc.assert(
      fc.asyncProperty(values, fc.integer({ min: 1, max: 9 }), async (list, size) => {
        const text = JSON.stringify(list, null, 1).replaceAll('\n', '\r\n');
        const stream = streamOf(text, size);
        const read = [];
        await stream.eachItem(0x5b, () => read.push(stream.value()) > 0);
        const rounded = JSON.stringify(read, (_, value) =>
          typeof value === 'bigint' ? Number(value) : value,
        );
        expect(rounded).toBe(JSON.stringify(JSON.parse(text)));
        expect(stream.line).toBe(text.split('\n').length);
      }),
    );
  });

  it('refuses a row past the limit', async () => {
    const stream = streamOf(`{"a":"${'x'.repeat(34 * 2 ** 20)}"}`, 33 * 2 ** 20);
    const rows = new Rows(stream);
    await expect(stream.eachValue(() => rows.read())).rejects.toThrow('more than 32 MB');
  });
});
