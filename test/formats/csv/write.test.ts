import { expect, test } from 'vitest';
import { columnOf, tableOf } from '../../../src/frame/table/table.js';
import { load, saved } from './load.js';

const source =
  'n,x,s,d,t\n1,0.5,"a,""b""",2024-01-31,2024-01-31T09:05:00\n-20,,=1+1,,2024-01-31T09:05:00.000001\n';

test.each([
  [{}, source],
  [{ index: false, columns: ['s', 'n'] }, 's,n\n"a,""b""",1\n=1+1,-20\n'],
  [{ columns: ['n', 'x'], sep: ';', decimal: ',', na_rep: 'NA' }, 'n;x\n1;0,5\n-20;NA\n'],
  [{ columns: ['n', 'x'], decimal: ',' }, 'n,x\n1,"0,5"\n-20,\n'],
  [{ columns: ['n'], header: false, lineterminator: '\r\n', bom: true }, '\ufeff1\r\n-20\r\n'],
  [{ columns: ['x'], header: ['y'], float_format: '%.2f' }, 'y\n0.50\n""\n'],
  [{ columns: ['x', 'd'] }, 'x,d\n0.5,2024-01-31\n"",\n'],
  [{ columns: ['d', 't'], date_format: '%d %b, %H' }, 'd,t\n"31 Jan, 00","31 Jan, 09"\n,"31 Jan, 09"\n'],
  [{ columns: ['n', 's'], escape_formulas: true }, 'n,s\n1,"a,""b"""\n-20,\'=1+1\n'],
  [{ columns: ['n', 'd'], quoting: 2 }, '"n","d"\n1,"2024-01-31"\n-20,\n'],
  [{ columns: ['n', 'd'], sep: '-' }, 'n-d\n1-"2024-01-31"\n"-20"-\n'],
])('%j', async (options, text) => {
  expect(String(await saved((await load(source)).table, options))).toBe(text);
});

test('TSV has tabs, and lists are JSON', async () => {
  const table = tableOf([
    columnOf({ name: 'a', type: 'list' }, [[1, 2]]),
    columnOf({ name: 'b', type: 'boolean' }, [true]),
  ]);
  expect(String(await saved(table, {}, { name: 'a.tsv' }))).toBe('a\tb\n[1,2]\ttrue\n');
});

test('floats have their shortest exact form', async () => {
  const table = tableOf([
    columnOf({ name: 'x', type: 'float' }, [0.1 + 0.2, 100, -0.0001, 1e-7, 2 ** 60, -Infinity]),
  ]);
  expect(String(await saved(table))).toBe(
    'x\n0.30000000000000004\n100\n-0.0001\n1e-7\n1.152921504606847e+18\n-inf\n',
  );
});

test.each([
  [{ columns: ['N'] }, /column "N" is not in .*"n"\? It differs only in letter case/],
  [{ header: ['a'] }, /"header" has 1 name/],
  [{ float_format: '{:.2f}' }, /"%.2f"/],
])('%j is refused', async (options, message) => {
  await expect(saved((await load(source)).table, options)).rejects.toThrow(message);
});
