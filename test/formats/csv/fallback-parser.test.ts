// Where csv-parse, left to itself, would not read a file as pandas or the rest of the reader does.
import { expect, test } from 'vitest';
import { load } from './load.js';

async function rowsOf(text, options = {}) {
  const { columns } = await load(text, { dtype: 'str', ...options });
  const cells = Object.values(columns);
  return [Object.keys(columns), ...cells[0].map((_, row) => cells.map((column) => column[row]))];
}

// What pandas reads.
test.each([
  [
    'a,b\nx, \ty\n\u00a0z,\u3000w\n',
    ',',
    [
      ['x', '\ty'],
      ['\u00a0z', '\u3000w'],
    ],
  ],
  ['a,b\n\ufeffx, \ufdd0\n', ',', [['\ufeffx', '\ufdd0']]],
  ['a,b\n\t"p,q"\n', ',', [['\t"p', 'q"']]],
  [
    'a\t b\nx\t y\nx\t "p\tq"\n',
    '\t',
    [
      ['x', 'y'],
      ['x', 'p\tq'],
    ],
  ],
  [
    'a  b\n x   y\n"p q"  r\n',
    ' ',
    [
      ['x', 'y'],
      ['p q', 'r'],
    ],
  ],
])('skipinitialspace skips spaces, and nothing else, in %j', async (text, sep, rows) => {
  expect(await rowsOf(text, { sep, skipinitialspace: true })).toEqual([['a', 'b'], ...rows]);
});

test.each([
  ['a,b\n"x"\0y,1\n', {}, [['"x"\0y', '1']]],
  [
    'a | b\n | "x"\n | "y" z\n',
    { sep: ' | ', skipinitialspace: true },
    [
      [null, 'x'],
      [null, '"y" z'],
    ],
  ],
  [
    'a,b\n"x"\t, y\n "",\n',
    { skipinitialspace: true },
    [
      ['x', 'y'],
      [null, null],
    ],
  ],
  ['a/b//c\n1/2//c\n', { sep: '/', comment: '//' }, [['1', '2']]],
  ['a,b\n1,2\n"end\n', { skipfooter: 1 }, [['1', '2']]],
])('%j is read with %j', async (text, options, rows) => {
  expect(await rowsOf(text, options)).toEqual([['a', 'b'], ...rows]);
});

test.each([
  ['a,b\n1,2\n"p,q"\0r,2\n', {}, /a.csv:3: a quoted field/],
  ['a,b\n1,2\n"end\n3,4\n', { skipfooter: 1 }, /a.csv:3: .* never closed/],
  ['a##b\n1##2\n', { sep: '##', comment: '#' }, /cannot start with the quote or the comment/],
])('%j is refused with %j', async (text, options, message) => {
  await expect(load(text, options)).rejects.toThrow(message);
});

test('lines are counted through comments, empty lines and quoted line ends', async () => {
  const text = 'a,b\r\n  #c\r\n\r\n"x\r\ny",1\r\n\u00a0#c\r\n \r\n2,3';
  const { lineOf } = await load(text, { skipinitialspace: true, comment: '#', on_bad_lines: 'skip' });
  expect([0, 1].map(lineOf)).toEqual([4, 8]);
});

test('comments do not count towards the length of a row', async () => {
  const comments = `#${'x'.repeat(1 << 20)}\n`.repeat(33);
  const { table } = await load(`a,b\n${'1,2\n'.repeat(99)}${comments}3,4\n`, { comment: '#' });
  expect(table.rowCount).toBe(100);
});
