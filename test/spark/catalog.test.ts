import { expect, test } from 'vitest';
import { projectWith } from '../support/project.js';
import { sparkDatabase } from './session.js';

// Unlike a table, such a view leaves no files behind.
const database = await sparkDatabase();
const name = `Visits \`${process.pid}\`; --`;
await database.run(`CREATE OR REPLACE GLOBAL TEMPORARY VIEW \`${name.replaceAll('`', '``')}\` AS
  SELECT /*+ REPARTITION(3) */ ward COLLATE UTF8_LCASE AS ward, dose::DOUBLE AS \`a.b\`, id::TINYINT AS id, array(id) AS list,
    cost::DECIMAL(38,18) AS cost, cost::DECIMAL(6,2) AS price, (cost + 1e-18BD)::DECIMAL(38,18) AS long, (cost * 1000001)::FLOAT AS big,
    TIMESTAMP '2024-07-01 00:30:00Z' AS seen
  FROM VALUES ('a', '0', 1, 1.1), ('B', 'NaN', 2, 2.5), ('a', '-0.0', 1, 1.1), (NULL, '3', 4, NULL) AS rows(ward, dose, id, cost)`);

const stageWith = (load) =>
  projectWith({
    s: { engine: 'spark', load: { table: ['global_temp', name], ...load }, write: { path: 'out.csv' } },
  });

test('the rows of a table are sorted by their columns, and keep every digit', async () => {
  const project = stageWith({ usecols: [0, 1, 2, 4, 5, 6, 7, 8] });
  await project.run();
  expect(project.text('out.csv').split('\n')).toEqual([
    'ward,a.b,id,cost,price,long,big,seen',
    'B,,2,2.5,2.5,2.500000000000000001,2500002.5,2024-07-01T00:30:00Z',
    'a,0,1,1.1,1.1,1.100000000000000001,1100001.1,2024-07-01T00:30:00Z',
    'a,0,1,1.1,1.1,1.100000000000000001,1100001.1,2024-07-01T00:30:00Z',
    ',3,4,,,,,2024-07-01T00:30:00Z',
    '',
  ]);
  expect(project.warnings.map(({ message }) => message).join()).toMatch(/has NaN.*"long" .* is read as text/);
});

test('the options of a load apply to it', async () => {
  const project = stageWith({ usecols: ['ward', 'id'], nrows: 2, na_values: ['B'] });
  await project.run();
  expect(project.text('out.csv')).toBe('ward,id\n,2\na,1\n');
});

test.each([
  [{}, `cannot read column "list"`],
  [{ table: 'no.such.table' }, 'Spark has no table or view "no.such.table"'],
  [{ table: 'absent' }, 'Spark has no table or view "absent"'],
])('%j is an error', async (load, message) => {
  expect((await stageWith(load).failure()).message).toContain(message);
});
