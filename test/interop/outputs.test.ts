import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { projectWith } from '../support/project.js';
import { dvcProject } from './dvc-project.js';
import { peersFolder, python } from './peers.js';

const engines = ['arquero', 'duckdb'];

test('pyarrow reads a partitioned output back equal, and names its folders alike', async () => {
  const partitions = {
    text: ['_a b'],
    two: ['year', 'day'],
    rest: ['flag', 'rate', 'at', 'when', 'price', 'kind'],
  };
  const entries = (engine) => [
    ...Object.entries(partitions).map(([name, partition_cols]) => ({
      include: 'in',
      path: `${engine}/${name}`,
      partition_cols,
    })),
    { include: 'none', path: `${engine}/none`, partition_cols: 'year' },
  ];
  const transformations = [{ id: 'head', n: 0, new_key: 'none' }];
  const project = projectWith(
    Object.fromEntries(
      engines.map((engine) => [
        engine,
        { engine, load: { path: 'in.parquet' }, transformations, write: entries(engine) },
      ]),
    ),
  );
  const start =
    'import os, random, datetime as dt, decimal, pyarrow as pa, pyarrow.parquet as pq, pyarrow.dataset as ds\n';
  python(
    `${start}random.seed(1)
def some(*values): return [random.choice([*values, None]) for _ in range(200)]
pq.write_table(pa.table({
  'id': range(200), 'small': pa.array(some(1, 2), pa.int8()), 'tags': some([], ['a']),
  '_a b': some('Leeds', 'leeds', 'LEEDS', '', 'a/b=c%20+', 'x.', 'é😀', 'NULL', '007', '<:?*>', ' '),
  'year': some(2023, -1, 2**62), 'day': some(dt.date(2024, 2, 29)), 'flag': some(True, False), 'rate': some(0.1, 1e21),
  'at': some(dt.datetime(2024, 1, 2, 3, 4, 5, 6)), 'when': some(dt.datetime(2024, 1, 2, tzinfo=dt.timezone.utc)),
  'price': some(decimal.Decimal('1.50')), 'kind': pa.array(some('z', 'a')).dictionary_encode(),
}), 'in.parquet')`,
    null,
    { cwd: project.folder },
  );
  for (const engine of engines) await project.run(engine);
  const differences = python(
    `${start}source = pq.read_table('in.parquet')
source = source.set_column(source.schema.get_field_index('kind'), 'kind', source['kind'].cast(pa.string()))
def folders(top): return sorted(os.path.relpath(folder, top) for folder, _, _ in os.walk(top))
pq.write_to_dataset(source, 'theirs', partition_cols=given['partitions']['two'])
wrong = []
for engine in given['engines']:
  for name, columns in given['partitions'].items():
    # pyarrow cannot parse a decimal in a folder's name, so that is cast afterwards.
    fields = [pa.field(column, pa.string()) if column == 'price' else source.schema.field(column) for column in columns]
    typed = ds.partitioning(pa.schema(fields), flavor='hive')
    back = pq.read_table(f'{engine}/{name}', partitioning=typed).sort_by('id').select(source.column_names)
    if not back.cast(source.schema).equals(source) or back['small'].type != pa.int8(): wrong.append([engine, name])
  guessed = ds.dataset(f'{engine}/text', partitioning='hive').to_table().sort_by('id')
  if guessed['_a b'].to_pylist() != source['_a b'].to_pylist(): wrong.append([engine, 'guessed'])
  if folders(f'{engine}/two') != folders('theirs'): wrong.append([engine, 'folders'])
  empty = pq.read_table(f'{engine}/none')
  if empty.num_rows or set(empty.column_names) != set(source.column_names): wrong.append([engine, 'empty'])
print(json.dumps(wrong))`,
    { engines, partitions },
    { cwd: project.folder },
  );
  expect(differences).toEqual([]);
});

test.each(engines)('pandas reads each sheet of a workbook from %s', async (engine) => {
  const write = [
    { path: 't.xlsx', sheet_name: '$(key)' },
    { include: 'a', path: 't.xlsx', sheet_name: 'R&D', columns: ['y'], na_rep: '-' },
  ];
  const project = projectWith(
    { s: { engine, load: { path: ['a.csv', 'b.csv'] }, write } },
    { 'a.csv': 'x,y\n1,p\n2,\n', 'b.csv': 'z\n0.5\n' },
  );
  await project.run();
  const sheets = python(
    `import pandas as pd
print(json.dumps([[name, json.loads(sheet.to_json(orient='records'))] for name, sheet in pd.read_excel('t.xlsx', sheet_name=None).items()]))`,
    null,
    { cwd: project.folder },
  );
  expect(sheets).toEqual([
    [
      'a',
      [
        { x: 1, y: 'p' },
        { x: 2, y: null },
      ],
    ],
    ['b', [{ z: 0.5 }]],
    ['R&D', [{ y: 'p' }, { y: '-' }]],
  ]);
});

test('DVC runs a matrix under our names, and keeps a folder and a workbook as one output each', () => {
  const { folder } = projectWith(`wards: [A]
sizes: [1]
grid: {model: [{name: x}], rate: [1.0]}
s:
  matrix: {ward: $(wards), n: $(sizes)}
  load: {path: visits.csv}
  transformations: [{id: head, n: $(item.n), new_key: first}]
  write:
    - {include: visits, path: out/$(item.ward)-$(item.n)/, partition_cols: [ward]}
    - {path: out/$(item.ward)-$(item.n).xlsx, sheet_name: $(key)}
nested:
  matrix: $(grid)
  load: {path: wards.csv}
  write: {path: out/$(item.model.name)-$(item.rate).csv}
unnamed:
  matrix: {n: $(sizes)}
  load: {path: wards.csv}
  transformations: [{id: head, n: $(item.n)}]
  write: {path: out/unnamed.csv}
`);
  const project = dvcProject(folder);
  project.run('stagerun', 'update-all', '-y');
  const { s, nested } = parse(project.read('dvc.yaml')).stages;
  expect(s).toMatchObject({
    matrix: { ward: '${wards}', n: '${sizes}' },
    params: ['s'],
    outs: ['out/${item.ward}-${item.n}/', 'out/${item.ward}-${item.n}.xlsx'],
  });
  expect(nested.matrix).toEqual({ model: '${grid.model}', rate: '${grid.rate}' });
  expect(project.repro()).toEqual(['nested@model0-1.0', 's@A-1', 'unnamed@1']);
  project.edit('params.yaml', 'wards: [A]', 'wards: [A, B]');
  expect(project.repro()).toEqual(['s@B-1']);
  project.edit('params.yaml', 'sizes: [1]', 'sizes: [0]');
  expect(project.repro()).toEqual(['s@A-0', 's@B-0', 'unnamed@0']);
  expect(project.read('out/unnamed.csv')).toBe('ward,name\n');
  expect(project.attempt('stagerun', 'check').status).toBe(0);
});

test('new_key on a method of pandas makes a branch, and does not reach the method', async () => {
  const project = projectWith(
    {
      stagerun: { python: join(peersFolder(), 'python') },
      s: {
        load: { path: 'a.csv' },
        transformations: [{ id: 'cumsum', new_key: 'sums' }],
        write: { path: 'out/$(key).csv' },
      },
    },
    { 'a.csv': 'n\n1\n2\n' },
  );
  await project.run();
  expect([project.text('out/a.csv'), project.text('out/sums.csv')]).toEqual(['n\n1\n2\n', 'n\n1\n3\n']);
});
