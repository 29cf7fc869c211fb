// Decimals against Python's `decimal`, from files that are large enough for DuckDB to read and write them itself.
import { describe, expect, it } from 'vitest';
import { projectWith } from '../support/project.js';
import { python } from './peers.js';

const seed = Number(process.env.TEST_SEED ?? 1);

const SETUP = `
import csv, random, decimal
from decimal import Decimal as D, ROUND_HALF_EVEN, ROUND_FLOOR, ROUND_CEILING, ROUND_DOWN
import pyarrow as pa, pyarrow.parquet as pq, pyarrow.ipc as ipc
decimal.getcontext().prec = 60
random.seed(given['seed'])
TYPES = {'net': (12, 2), 'rate': (5, 4), 'big': (18, 2), 'fine': (18, 9)}
def value(digits, scale):
    if random.random() < 0.03: return None
    return D(random.randint(-10 ** (n := random.randint(1, digits)) + 1, 10 ** n - 1)).scaleb(-scale)
rows = [dict(id=i, group=i % 900, qty=random.randint(0, 50), net=value(10, 2), rate=value(5, 4), big=value(17, 2), fine=value(18, 9))
        for i in range(9000)]
rows[0].update(big=D('4999999999999999.99'))
rows[900].update(big=D('-4999999999999999.98'))
`;

const SAVE = `
types = {name: pa.decimal128(*TYPES[name]) if name in TYPES else pa.int64() for name in rows[0]}
table = pa.Table.from_pylist(rows, pa.schema(types))
pq.write_table(table, 'in.parquet', compression='none')
with ipc.new_file('in.arrow', table.schema) as writer: writer.write_table(table)
with open('in.csv', 'w', newline='') as file:
    csv.writer(file).writerows([rows[0].keys(), *([f'{v:f}' if isinstance(v, D) else v for v in row.values()] for row in rows)])
`;

/** Our expression, then Python's. */
const DERIVED = {
  sum: ['d.big + d.net', 'big + net'],
  twice: ['d.big + d.big', 'big + big'],
  difference: ['d.net - d.rate', 'net - rate'],
  product: ['d.net * d.rate', 'net * rate'],
  total: ['d.net * d.qty * 1.2 + 0.01', 'net * qty * D("1.2") + D("0.01")'],
  reduced: ['d.net * (1 - (d.qty > 9 ? 0.07 : 0.1))', 'net * (1 - D("0.07" if qty > 9 else "0.1"))'],
  rest: ['d.big % 0.07', 'big % D("0.07")'],
  negated: ['-d.fine', '-fine'],
  size: ['op.abs(d.big)', 'abs(big)'],
  floor: ['op.floor(d.big)', 'big.to_integral_value(ROUND_FLOOR)'],
  ceil: ['op.ceil(d.fine)', 'fine.to_integral_value(ROUND_CEILING)'],
  trunc: ['op.trunc(d.net)', 'net.to_integral_value(ROUND_DOWN)'],
  nearest: ['op.round(d.net)', '(net + D("0.5")).to_integral_value(ROUND_FLOOR)'],
  greatest: ['op.greatest(d.big, d.net)', 'max(big, net)'],
  below: ['d.big < d.fine', 'big < fine'],
  next: ['d.big + 0.01 == d.big', 'big + D("0.01") == big'],
  first: ['d.big > 4999999999999999.98', 'big > D("4999999999999999.98")'],
  half: ['d.big / 2', 'float(big) / 2'],
  pennies: ['d.net * d.rate', '(net * rate).quantize(D("0.01"), ROUND_HALF_EVEN)'],
  tenths: ['d.big', 'big.quantize(D("0.1"), ROUND_HALF_EVEN)'],
  tens: ['d.net', 'net.quantize(D("1e1"), ROUND_HALF_EVEN)'],
};
const GROUPED = {
  in_all: ['op.sum(d.big)', 'sum(present("big"))'],
  least: ['op.min(d.big)', 'min(present("big"))'],
  most: ['op.max(d.fine)', 'max(present("fine"))'],
  so_far: [{ rolling: 'd => op.sum(d.net)' }, 'sum(so_far) if (so_far := present("net", id)) else None'],
};

const COMPARE = `
groups = {}
for row in rows: groups.setdefault(row['group'], []).append(row)
def expected(source, row):
    present = lambda name, last=len(rows): [r[name] for r in groups[row['group']] if r[name] is not None and r['id'] <= last]
    try: return eval(source, {**globals(), **row, 'present': present})
    except (TypeError, AttributeError): return None
def parsed(text, like):
    if text == '': return None
    return text == 'true' if isinstance(like, bool) else float(text) if isinstance(like, float) else D(text)
is_csv = given['file'].endswith('.csv')
found = list(csv.DictReader(open(given['file']))) if is_csv else pq.read_table(given['file']).to_pylist()
rows.sort(key=lambda row: (row['big'] is None, row['big'] or 0))
codes = {name: compile(source, name, 'eval') for name, source in given['sources'].items()}
wrong = []
for row, ours in zip(rows, found):
    for name, code in codes.items():
        want = expected(code, row)
        if (parsed(ours[name], want) if is_csv else ours[name]) != want: wrong.append(f"{name} of {row}: {ours[name]}, not {want}")
print(json.dumps({'rows': len(found), 'wrong': wrong[:5]}))
`;

const dtype = { net: 'decimal(12,2)', rate: 'decimal(5,4)', big: 'decimal(18,2)', fine: 'decimal(18,9)' };
const valuesOf = (columns) =>
  Object.fromEntries(
    Object.entries(columns).map(([name, [ours]]) => [name, typeof ours === 'string' ? `d => ${ours}` : ours]),
  );
const sources = Object.fromEntries([
  ...['id', ...Object.keys(dtype)].map((name) => [name, name]),
  ...Object.entries({ ...DERIVED, ...GROUPED }).map(([name, [, theirs]]) => [name, theirs]),
]);

describe.each(['arquero', 'duckdb'])('on %s', (engine) => {
  it.each([
    ['csv', 'parquet'],
    ['parquet', 'csv'],
    ['arrow', 'parquet'],
  ])('decimals from %s to %s agree with Python', async (from, to) => {
    const project = projectWith({
      s: {
        engine,
        load: { path: `in.${from}`, ...(from === 'csv' && { dtype }) },
        transformations: [
          { id: 'derive', values: valuesOf(DERIVED) },
          { id: 'round', decimals: { pennies: 2, tenths: 1, tens: -1 } },
          { id: 'groupby', keys: ['group'] },
          { id: 'derive', values: valuesOf(GROUPED) },
          { id: 'ungroup' },
          { id: 'sort_values', by: 'big' },
        ],
        write: { path: `out.${to}` },
      },
    });
    const options = { cwd: project.folder };
    python(SETUP + SAVE, { seed }, options);
    await project.run();
    expect(project.warnings).toEqual([]);
    expect(python(SETUP + COMPARE, { seed, sources, file: `out.${to}` }, options)).toEqual({
      rows: 9000,
      wrong: [],
    });
  });
});
