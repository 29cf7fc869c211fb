import fc from 'fast-check';
import { expect, test } from 'vitest';
import { floatFormatter } from '../../src/formats/csv/python-float-format.js';
import { timeFormatter } from '../../src/frame/expression/strftime.js';
import { load, saved } from '../formats/csv/load.js';
import { python } from './peers.js';

test('float_format writes what Python writes', () => {
  const patterns = ['%.0f', '%.2f', '%f', '%.0e', '%.3e', '%g', '%.1g', '%.17g'];
  const eighths = fc.integer({ min: -9999, max: 9999 }).map((n) => n / 8);
  const values = fc
    .sample(fc.oneof(eighths, fc.double({ noNaN: true, noDefaultInfinity: true })), 500)
    .map((x) => x || 0);
  const expected = python('print(json.dumps([[p % float(v) for v in given[1]] for p in given[0]]))', [
    patterns,
    values,
  ]);
  expect(patterns.map((pattern) => values.map(floatFormatter(pattern)))).toEqual(expected);
});

test('date_format writes what Python writes', () => {
  const pattern = '%Y %y %m %-m %b %B %d %e %j %a %A %w %u %H %I %p %M %S %f %z %Z %F %T';
  const times = fc.sample(fc.maxSafeInteger(), 300);
  const source = `from datetime import *
print(json.dumps([(datetime(1970, 1, 1, tzinfo=timezone.utc) + timedelta(microseconds=t)).strftime(given[0]) for t in given[1]]))`;
  expect(times.map(timeFormatter(pattern))).toEqual(python(source, [pattern, times]));
});

test('a table passes through pandas unchanged', async () => {
  const text =
    'n,x,s,ok,t\n9007199254740993,0.1,"a,""b""\nc",true,2024-01-31T09:05:00.000001\n2,1e-7,é,false,\n';
  const source = `import io, pandas
table = pandas.read_csv(io.StringIO(given), parse_dates=["t"])
print(json.dumps([[dtype.kind for dtype in table.dtypes], table.to_csv()]))`;
  const ours = await load(text);
  const [kinds, theirs] = python(source, String(await saved(ours.table)));
  expect(kinds).toEqual(['i', 'f', 'O', 'b', 'M']);
  expect((await load(theirs, { index_col: 0 })).columns).toEqual({ index: [0, 1], ...ours.columns });
});
