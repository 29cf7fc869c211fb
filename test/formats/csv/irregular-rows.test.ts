import { expect, test } from 'vitest';
import { dataFiles } from '../../support/data-files.js';
import { load } from './load.js';

test.each([40, 5000])('a value in an unnamed last column after %i rows is data', async (count) => {
  const files = dataFiles({ 'a.csv': `bed,ward,,\n${'1,A,,\n'.repeat(count)}2,B,moved,\n` });
  const { columns } = await files.read('a.csv');
  expect(Object.keys(columns)).toEqual(['bed', 'ward', 'Unnamed: 2']);
  expect(columns['Unnamed: 2']).toEqual([...Array(count).fill(null), 'moved']);
  expect((await files.peek('a.csv')).map(({ name }) => name)).toEqual(Object.keys(columns));
});

test.each([1, 2000])('pad fills short rows, %i times', async (count) => {
  const { columns } = await load(`a,b,c\n${'1,x,5\n2\n3,y\n'.repeat(count)}`, { on_bad_lines: 'pad' });
  expect([columns.b.slice(-3), columns.c.slice(-3)]).toEqual([
    ['x', null, 'y'],
    [5, null, null],
  ]);
});

test('the error for a short row names pad, and pad refuses a long row', async () => {
  await expect(load('a,b\n1,2\n3\n')).rejects.toThrow('on_bad_lines: pad');
  await expect(load('a,b\n1,2\n3,4,5\n', { on_bad_lines: 'pad' })).rejects.toThrow('has 3 fields');
});

test('\\s+ is any run of spaces and tabs', async () => {
  const { columns, lineOf } = await load(' a \tb\n\t1\t"x\n\ty" \r\n \t\n2   z\t', { sep: '\\s+' });
  expect([columns, lineOf(1)]).toEqual([{ a: [1, 2], b: ['x\n\ty', 'z'] }, 5]);
});
