import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ensureVenv } from '../../scripts/venv.js';
import { stagerun } from '../support/cli.js';
import { folderWith } from '../support/folder.js';
import { dvcProject } from './dvc-project.js';
import { python } from './peers.js';

/** Writes pairs of Parquet files, large enough for DuckDB to read them itself, and gives datacompy's counts. */
const DATACOMPY = `
import numpy as np, pandas as pd
from datacompy import PandasCompare

random = np.random.default_rng(given["seed"] % 2**32)

def table(ids, few):
    n = len(ids)
    gaps = lambda values: pd.Series(values).mask(random.random(n) < 0.1)
    return pd.DataFrame({
        "id": ids // 3, "site": np.array(["007", "7", "A"])[ids % 3],
        "age": gaps(pd.array(random.integers(0, 3 if few else 100, n), dtype="Int64")).astype("float64"),
        "cost": gaps(random.integers(0, 4 if few else 10**6, n) / 8),
        "ward": gaps(random.choice(["a", "A", "a ", "é"], n)),
        "day": gaps(pd.Timestamp("2024-01-01") + pd.to_timedelta(random.integers(0, 2 if few else 10**7, n), unit="s")),
    })

results = []
for number, trial in enumerate(given["trials"]):
    key, n = trial["key"], 20000
    old = table(np.arange(n), not key)
    new, fresh = old.copy(), table(np.arange(n), not key)
    for name in ["age", "cost", "ward", "day"]:
        new[name] = new[name].mask(random.random(n) < 0.03, fresh[name])
    new["cost"] += random.choice([0, 2**-12, 2**-4], n, p=[0.9, 0.05, 0.05])
    new = pd.concat([new.sample(frac=0.95, random_state=random), table(np.arange(n, n + 700), not key)])
    if not key:
        old, new = (each.drop(columns="id") for each in (old, new))
    old.to_parquet(f"old{number}.parquet", index=False)
    new[new.columns[::-1]].to_parquet(f"new{number}.parquet", index=False)
    compared = PandasCompare(old, new, join_columns=key or list(old.columns), abs_tol=trial["tolerance"])
    results.append({
        "rows": {
            "before": len(old), "after": len(new),
            "added": len(compared.df2_unq_rows), "removed": len(compared.df1_unq_rows),
            "changed": len(compared.intersect_rows) - int(compared.count_matching_rows()),
        },
        # For a column of the key, datacompy's count is that of the rows with no partner.
        "columns": {each["column"]: int(each["unequal_cnt"]) for each in compared.column_stats
                    if each["column"] not in compared.join_columns},
    })
print(json.dumps(results))
`;

test("the counts are datacompy's", () => {
  const bin = ensureVenv('datacompy', join(import.meta.dirname, 'requirements-datacompy.txt'));
  const cwd = folderWith();
  const key = ['id', 'site'];
  const trials = [
    { key, tolerance: 0 },
    { key, tolerance: 0.001 },
    { key: [], tolerance: 0 },
  ];
  const expected = python(DATACOMPY, { seed: Number(process.env.TEST_SEED ?? 1), trials }, { cwd, bin });
  for (const [number, trial] of trials.entries()) {
    expect(expected[number].rows.removed).toBeGreaterThan(0);
    for (const engine of ['arquero', 'duckdb']) {
      const flags = [
        '--engine',
        engine,
        '--tolerance',
        String(trial.tolerance),
        ...trial.key.flatMap((name) => ['--key', name]),
      ];
      const { stdout, stderr } = stagerun(cwd, [
        'diff',
        `old${number}.parquet`,
        `new${number}.parquet`,
        '--json',
        ...flags,
      ]);
      expect(stdout, stderr).not.toBe('');
      const [{ rows, columns }] = JSON.parse(stdout).tables;
      const counts = Object.fromEntries(columns.changed.map(({ name, rows }) => [name, rows]));
      expect({ rows, columns: counts }, flags.join(' ')).toEqual(expected[number]);
    }
  }
});

test("old data comes from DVC's own cache, and the hint fetches what that lacks", () => {
  const [cache, remote] = [folderWith(), folderWith()];
  const stage = {
    load: { path: 'raw/visits.csv' },
    validations: [{ id: 'unique', column: 'id' }],
    write: { path: 'out/visits.parquet' },
  };
  const folder = folderWith({
    'raw/visits.csv': 'id,age\n1,30\n2,40\n',
    'params.yaml': JSON.stringify({ s: stage }),
  });
  const project = dvcProject(folder);
  project.run('dvc', 'cache', 'dir', cache);
  project.run('dvc', 'remote', 'add', '-d', 'store', remote);
  project.run('dvc', 'add', 'raw');
  project.run('stagerun', 'update-all', '-y');
  project.repro();
  project.commit();
  project.run('dvc', 'push');
  project.edit('raw/visits.csv', '40', '41');
  project.repro();
  project.commit();
  const changes = () =>
    JSON.parse(stagerun(folder, ['diff', '--rev', 'HEAD~1', '--json']).stdout).tables.map(
      ({ path, rows }) => [path, rows.changed, rows.added],
    );
  const expected = [
    ['out/visits.parquet', 1, 0],
    ['raw/visits.csv', 0, 1],
  ];
  expect(changes()).toEqual(expected);
  expect(project.run('git', 'status', '--porcelain')).toBe('');

  rmSync(join(cache, 'files'), { recursive: true });
  for (const [path] of expected) {
    const [, hint] = /fetch it with: dvc (.*)/.exec(
      project.attempt('stagerun', 'diff', path, '--rev', 'HEAD~1').output,
    );
    project.attempt('dvc', ...hint.split(' '));
  }
  expect(changes()).toEqual(expected);
});
