import { cpSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { stagerun } from '../support/cli.js';
import { folderWith } from '../support/folder.js';
import { blocksOf } from '../support/manual.js';
import { python } from './peers.js';

const engines = ['arquero', 'duckdb'];

// pandas writes 3.0 for 3 in a column with gaps, True for true, and no T in a time, so values are compared.
const COMPARE = `
import os, pandas as pd
def read(path):
    if path.endswith("parquet"): return pd.read_parquet(path)
    table = pd.read_csv(path)
    return table.assign(**{name: pd.to_datetime(table[name]) for name in ["admitted", "discharged"] if name in table})
for engine in given:
    for name in os.listdir("pandas"):
        ours, theirs = read(f"{engine}/{name}"), read(f"pandas/{name}")
        assert len(theirs) > 0, name
        pd.testing.assert_frame_equal(ours, theirs, check_dtype=False, rtol=1e-12, atol=1e-12, obj=f"{engine}/{name}")`;

/** The scripts, and the folder's stages on each engine, must write the same tables to `out`. */
function expectSameOutputs(folder: string, scripts: string[], outputs: number, warnings = []) {
  const keepAs = (name) => {
    renameSync(join(folder, 'out'), join(folder, name));
    return readdirSync(join(folder, name)).sort();
  };
  mkdirSync(join(folder, 'out'));
  python('for script in given: exec(script, {})', scripts, { cwd: folder });
  const names = keepAs('pandas');
  expect(names).toHaveLength(outputs);
  for (const engine of engines) {
    const { status, stderr } = stagerun(folder, ['run', '--all', '--engine', engine]);
    expect(status, stderr).toBe(0);
    expect(stderr.match(/^warning: .*/gm) ?? []).toEqual(warnings);
    expect(keepAs(engine)).toEqual(names);
  }
  python(COMPARE, engines, { cwd: folder });
}

test('both halves of each recipe write the same tables', { timeout: 120_000 }, () => {
  const blocks = blocksOf('docs/recipes.md');
  const written = (wanted) => blocks.filter(({ language }) => language === wanted).map(({ text }) => text);
  const [start, ...scripts] = written('python');
  const folder = folderWith();
  cpSync('docs/sample', folder, { recursive: true });
  writeFileSync(join(folder, 'params.yaml'), written('yaml').join('\n'));
  expectSameOutputs(
    folder,
    scripts.map((script) => start + script),
    12,
  );
});

test('a whole preparation script is one stage', { timeout: 120_000 }, () => {
  const folder = folderWith();
  cpSync(join(import.meta.dirname, 'analyses'), folder, { recursive: true });
  const scripts = ['generate', 'monthly', 'features', 'cohort'].map((name) =>
    readFileSync(join(folder, `${name}.py`), 'utf8'),
  );
  // monthly.py publishes figures that give its suppressed counts away.
  const leaks = ['within_4h', 'share', 'change'].map((name) =>
    expect.stringContaining(`"${name}" was made from the exact counts`),
  );
  expectSameOutputs(folder, scripts, 6, leaks);
});
