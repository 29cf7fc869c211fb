import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { load } from './load.js';

const clean = 'id,name,cost\n1,Zoë,1234.5\n2,"Lee, A",0.25\n';
const table = { id: [1, 2], name: ['Zoë', 'Lee, A'], cost: [1234.5, 0.25] };
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const separated = (sep: string) => clean.replace(/,(?! )/g, sep);

describe('the same table, however it was saved', () => {
  test.each([
    ['a byte-order mark', `\ufeff${clean}`, /byte-order mark/],
    ['UTF-16', utf16(`\ufeff${clean}`), /UTF-16LE/],
    ['big-endian UTF-16', utf16(`\ufeff${clean}`).swap16(), /UTF-16BE/],
    ['UTF-16 with no byte-order mark', utf16(clean), /UTF-16LE/],
    ['Windows-1252', Buffer.from(clean, 'latin1'), /Windows-1252/],
    ['semicolons', separated(';'), /semicolons/],
    ['tabs', separated('\t'), /tabs/],
    ['pipes', separated('|'), /pipes/],
    ['a sep= line', `sep=^\r\n${separated('^')}`, /separated by "\^"/],
    ['decimal commas', 'id;name;cost\n1;Zoë;1.234,5\n2;Lee, A;0,25\n', /decimal comma/],
    ['thousands', clean.replace('1234.5', '"1,234.50"'), /between thousands/],
    ['a title', `Admissions\n${clean}`, /header is on line 2/],
    ['padded titles', `Admissions,,\n"Ward 4, 2024",,\n,,\n${clean}`, /header is on line 4/],
    [
      'a title with commas, over semicolons',
      `North, south, east\n\n${separated(';')}`,
      /header is on line 3/,
    ],
    ['comments on top', `# a, b, c, d\n${clean}`, /header is on line 2/],
    ['empty rows', `${clean.replace('\n2', '\n\n,,\n  \n2')},,\n`, /skipped 4 empty rows/],
    ['empty columns', clean.replaceAll('\n', ',,\n'), /dropped 2 empty columns/],
    ['a separator after each row', clean.replaceAll('5\n', '5,\n'), /dropped 1 empty column/],
    ['a space after each separator', separated(', '), /spaces after separators/],
    ['single quotes', "'id','name','cost'\n1,'Zoë',1234.5\n2,'Lee, A',0.25\n", /single quotes/],
  ])('%s', async (_, content, guess) => {
    const { columns, infos, warnings } = await load(content);
    expect(columns).toEqual(table);
    expect(infos).toContainEqual(expect.stringMatching(guess));
    expect(warnings).toEqual([]);
  });

  test.each([
    ['as it is', clean],
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['CR', clean.replaceAll('\n', '\r')],
    ['mixed line ends', clean.replace('\n', '\r\n')],
    ['no last line end', clean.trim()],
    ['spaces around names and numbers', ' id ,name,cost \n 1 ,Zoë, 1234.5\n2,"Lee, A" ,0.25 \n'],
    ['gzip', gzipSync(clean)],
  ])('%s, with nothing to guess', async (_, content) => {
    expect(await load(content)).toMatchObject({ columns: table, infos: [], warnings: [] });
  });

  test('a title that could be a header gets a warning', async () => {
    const { columns, warnings } = await load(`Exported,2024-01-31\n\n${clean}`);
    expect(columns).toEqual(table);
    expect(warnings).toEqual([expect.stringMatching(/line 3.*skiprows/)]);
  });
});

test.each([
  ['a,b\n5\'11",x"y"\n', { a: ['5\'11"'], b: ['x"y"'] }],
  ['a,b\n"Big" Ben,"""q"" r"\n', { a: ['"Big" Ben'], b: ['"q" r'] }],
  ['a,b\n"x\r\ny",""\n', { a: ['x\r\ny'], b: [null] }],
  ['a,b\n"",\n,\n', { a: [null], b: [null] }],
  ['a,b\n1,2\n\x1a', { a: [1], b: [2] }],
  ['a,b\nx\0,2\n', { a: ['x\0'], b: [2] }],
  ['a,b\n x , y\n', { a: [' x '], b: [' y'] }],
  [',a\n0,x\n', { 'Unnamed: 0': [0], a: ['x'] }],
  ['a,,\n1,2,\n', { a: [1], 'Unnamed: 1': [2] }],
  ['a\n1\n\n3\n\n\n', { a: [1, null, 3] }],
  ['a\r\r\n1\r\r\n3\r\r\n', { a: [1, 3] }],
  ['a\n1,5\n2\n', { a: [1.5, 2] }],
  ['tags\na|b\nc|d\n', { tags: ['a|b', 'c|d'] }],
  ['a,b\nx;y;z,1\np;q;r,2\n', { a: ['x;y;z', 'p;q;r'], b: [1, 2] }],
  ['Cost, EUR;Mass, kg\n1,5;2,5\n', { 'Cost, EUR': [1.5], 'Mass, kg': [2.5] }],
  ['Births\nplace,2023,2024\nx,1,2\n', { place: ['x'], 2023: [1], 2024: [2] }],
  ['a,";b"\n', { a: [], ';b': [] }],
  ['a,b\n,"\n"\n', { a: [null], b: [null] }],
  ['a,b', { a: [], b: [] }],
])('%j', async (text, columns) => {
  expect((await load(text)).columns).toEqual(columns);
});

test('repeated names are all kept, with a warning', async () => {
  const { columns, warnings } = await load('a,a,a.1\n1,2,3\n');
  expect(columns).toEqual({ a: [1], 'a.2': [2], 'a.1': [3] });
  expect(warnings).toEqual([expect.stringMatching(/same name.*"a.2"/)]);
  expect((await load('a,a\n1,2\n')).columns).toEqual({ a: [1], 'a.1': [2] });
});

test('__proto__ is an ordinary column', async () => {
  const { columns } = await load('__proto__,constructor\n1,2\n', {
    dtype: {},
    na_values: {},
    date_format: {},
  });
  expect(Object.entries(columns)).toEqual([
    ['__proto__', [1]],
    ['constructor', [2]],
  ]);
});

test.each([
  ['a;b,c\n1;2,3\n', { sep: ',' }, { 'a;b': ['1;2'], c: [3] }],
  ['a\tb\n1\t2\n', { delimiter: '\\t' }, { a: [1], b: [2] }],
  ['a::b\n1::"x::y"\n', { sep: '::' }, { a: [1], b: ['x::y'] }],
  ['1,2\n3,4\n', { header: null }, { 0: [1, 3], 1: [2, 4] }],
  ['x,y\n\na,b\n1,2\n', { header: 1 }, { a: [1], b: [2] }],
  ['1,2\n', { names: ['a', 'b'] }, { a: [1], b: [2] }],
  ['x,y\n1,2\n', { names: ['a', 'b'], header: 0 }, { a: [1], b: [2] }],
  ['"open\nx,y\na,b\n1,2\n', { skiprows: 2 }, { a: [1], b: [2] }],
  ['a,b\nkg,m\n1,2\n', { skiprows: [1] }, { a: [1], b: [2] }],
  ['a,b\n1,2\n\n(1 row)\n', { skipfooter: 2 }, { a: [1], b: [2] }],
  ['a,b\n1,2\nx\n"', { nrows: 1 }, { a: [1], b: [2] }],
  ['a,b\n1,2\n', { nrows: 0 }, { a: [], b: [] }],
  ['#"\na,b\n# x\n1,"#"# y\n', { comment: '#' }, { a: [1], b: ['#'] }],
  ['a,b\n~x,y~,"\n', { quotechar: '~' }, { a: ['x,y'], b: ['"'] }],
  ['a,b\n"x,y"\n', { quoting: 3 }, { a: ['"x'], b: ['y"'] }],
  ['a,b\n"x\\"y""z",p\\,q\\\\\\N\n', { escapechar: '\\' }, { a: ['x"y"z'], b: ['p,q\\\\N'] }],
  ['a,b\n1,2\n\n,\n', { skip_blank_lines: false }, { a: [1, null, null], b: [2, null, null] }],
  ['a\n1\n\n3\n', { skip_blank_lines: true }, { a: [1, 3] }],
  ['a, b\n1, 2\n', { dtype: 'str' }, { a: ['1'], b: [' 2'] }],
  ['a,b\n1\n2,3\n4,5,6\n', { on_bad_lines: 'skip' }, { a: [2], b: [3] }],
  [Buffer.from('a\n\xc6\xf3\xea\n', 'latin1'), { encoding: 'cp1251' }, { a: ['Жук'] }],
  [Buffer.from('a\n\x80\x92\n', 'latin1'), { encoding: 'latin-1' }, { a: ['€’'] }],
  ['a\n1\n', { low_memory: false, engine: 'python', parse_dates: true, index_col: false }, { a: [1] }],
])('%j with %j', async (text, options, columns) => {
  expect((await load(text, options)).columns).toEqual(columns);
});

test('on_bad_lines: warn names each line that it skips', async () => {
  const { columns, warnings } = await load('a,b\n1\n2,3\n', { on_bad_lines: 'warn' });
  expect(columns).toEqual({ a: [2], b: [3] });
  expect(warnings).toEqual([expect.stringMatching(/has 1 field, but the table has 2 columns/)]);
});

test.each([
  ['a,b\n1,2\n1,2,3\n', /^a.csv:3: .*3 fields.*2 columns.*on_bad_lines/],
  ['a,b\r\n"x\r\ny",2\r\n1\r\n', /^a.csv:4: .*1 field/],
  ['a,b\n1,2,3\n4,5,6\n', /^a.csv:2: .*3 fields/],
  ['a,b\nx,y,z\np,q,r\n', /^a.csv:2: .*3 fields/],
  ['name,note\nLee,\nSmith, J,\n', /^a.csv:3: .*3 fields/],
  ['a,b\n1,2\n3,"x\n4,y\n', /^a.csv:3: .*never closed/],
  ['a,b\n1,"x\n2,"y"\n', /^a.csv:2: .*not closed where it ends/],
  ['a,b\n1,"say \\"hi\\" now"\n', /^a.csv:2: .*escapechar/],
  ['"a,b\n1,2\n', /^a.csv:1: .*never closed/],
  ['\n\n', /no header and no rows/],
])('%j is refused', async (text, message) => {
  await expect(load(text)).rejects.toThrow(message);
});

test.each([
  [{ names: ['x'] }, /"names" has 1 name, but "a.csv" has 2 columns/],
  [{ sep: ';+' }, /regular expression/],
  [{ sep: '"' }, /must differ/],
  [{ encoding: 'klingon' }, /unknown encoding/],
  [{ header: 5 }, /check "skiprows" and "header"/],
])('%j is refused', async (options, message) => {
  await expect(load('a,b\n1,2\n', options)).rejects.toThrow(message);
});

test.each([3, 3000])('each of %i rows knows its line', async (count) => {
  const { lineOf } = await load(`Title\na,b\n${'1,2\n\n3,"x\ny"\n4,5\n'.repeat(count / 3)}`);
  const expected = Array.from({ length: count }, (_, row) => 3 + 5 * Math.floor(row / 3) + 2 * (row % 3));
  expect(expected.map((_, row) => lineOf(row))).toEqual(expected);
});

test('columns that the stage does not use are left unread, in their places', async () => {
  const { types, warnings } = await load('a,b,c\n01/02/2024,1,x\n', {}, { usedColumns: new Set(['b']) });
  expect([types, warnings]).toEqual([['empty', 'integer', 'empty'], []]);
});

test('a row or a header past the limits is refused', async () => {
  await expect(load(`a,b\n1,2\n3,4\n5,"${'x'.repeat(34 * 2 ** 20)}`)).rejects.toThrow(
    /a.csv:4: .*longer than 32 MB/,
  );
  await expect(load('a,'.repeat(100_001))).rejects.toThrow(/more than 100,000 columns/);
});
