// From a table in PostgreSQL to a Parquet file. The server runs on the same machine, for this workload alone.
import { join } from 'node:path';
import { runSql, startPostgres, urlOf } from '../scripts/database-servers.js';
import { ensureVenv } from '../scripts/venv.js';
import { ensureData, project } from './projects.js';
import { environment, stagerun } from './tools.js';

const requirements = join(import.meta.dirname, 'contenders/postgres/requirements.txt');

/** The visits, with a key and a time. Gives the function that removes the server. */
async function setUp(rows) {
  const visits = join(ensureData('visits', rows), 'visits.csv');
  const { address, remove } = await startPostgres();
  runSql(
    address,
    `CREATE TEMP TABLE given (visit serial, id int, nhs_number bigint, postcode text, date date, ward text, age int,
       cost numeric(10, 2), note text);
     \\copy given (id, nhs_number, postcode, date, ward, age, cost, note) FROM '${visits.replaceAll("'", "''")}' CSV HEADER
     CREATE TABLE visits AS SELECT *, date + visit % 86400 * interval '1 second' AS seen FROM given;
     ALTER TABLE visits ADD PRIMARY KEY (visit);
     VACUUM ANALYZE visits;`,
  );
  environment.BENCH_DATABASE_URL = urlOf({ ...address, scheme: 'postgresql+psycopg2' });
  return remove;
}

function contender(name, command) {
  return (rows) => {
    const folder = project('postgres', rows, `postgres-${name}`);
    // pandas makes floats of decimals, and of integers where some are missing.
    return {
      folder,
      command: command(),
      output: join(folder, 'out/postgres'),
      hasOwnTypes: name === 'pandas',
    };
  };
}

const engine = (name) => contender(name, () => [...stagerun, 'run', 'postgres', '--engine', name]);

export const fromPostgres = {
  repeats: () => 5,
  setUp,
  contenders: {
    default: engine('arquero'),
    duckdb: engine('duckdb'),
    pandas: contender('pandas', () => [join(ensureVenv('read-sql', requirements), 'python'), 'run.py']),
  },
};
