import { expect, test } from 'vitest';
import { patientsCsv } from '../authoring/patients.js';
import { stagerun } from '../support/cli.js';
import { folderWith, writeFiles } from '../support/folder.js';
import { python } from './peers.js';

const FAILURES = `
import pandas, pandera.pandas as pa
schema = pa.DataFrameSchema.from_yaml("schema.yaml")
def failures(name):
    try:
        schema.validate(pandas.read_csv(name, dtype={"on": str}), lazy=True)
        return []
    except pa.errors.SchemaErrors as error:
        return sorted(set(error.failure_cases["column"]))
print(json.dumps([failures(name) for name in given]))
`;

test('pandera loads an inferred schema, passes the file and synthetic rows, and fails a spoilt file', () => {
  const spoilt = patientsCsv.replace(',yes,', ',maybe,').replace(',43,', ',-1,').replace('7002', '7001');
  const folder = folderWith({ 'real.csv': patientsCsv, 'spoilt.csv': spoilt });
  writeFiles(folder, { 'schema.yaml': stagerun(folder, ['infer-schema', 'real.csv']).stdout });
  writeFiles(folder, { 'made.csv': stagerun(folder, ['synthesize', 'schema.yaml', '--rows', '500']).stdout });
  expect(stagerun(folder, ['validate', 'real.csv', '--schema', 'schema.yaml']).status).toBe(0);
  expect(python(FAILURES, ['real.csv', 'made.csv', 'spoilt.csv'], { cwd: folder })).toEqual([
    [],
    [],
    ['age', 'smoker', 'visit_id'],
  ]);
});
