// What is settled before Python runs. test/interop/pandas-methods.test.ts runs the methods.
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { stagerun } from '../support/cli.js';
import { folderWith } from '../support/folder.js';
import { projectWith } from '../support/project.js';

/** The only Python is one that says where pandas is, and can do nothing else. Undefined is no Python. */
function withPython(places: string[] | null | undefined) {
  const bin = folderWith(
    places === undefined ? {} : { python3: `#!/bin/sh\necho '${JSON.stringify(places)}'\n` },
  );
  if (places !== undefined) chmodSync(join(bin, 'python3'), 0o755);
  vi.stubEnv('PATH', bin);
  vi.stubEnv('VIRTUAL_ENV', '');
  onTestFinished(() => void vi.unstubAllEnvs());
}

async function mistakesIn(transformations, validations = []) {
  const stage = { load: { path: 'visits.csv' }, transformations, validations, write: { path: 'out.csv' } };
  const { errors } = await projectWith({ s: stage }).check();
  return errors.map(({ message, hint }) => `${message} | ${hint}`);
}

test.each([undefined, null])('with no Python or no pandas, a method gets the advice (%s)', async (places) => {
  withPython(places);
  expect(await mistakesIn([{ id: 'query', expr: 'age > 1' }])).toEqual([
    expect.stringMatching(
      /needs a Python that has pandas \| in place of pandas' "query": .*id: filter.*pip install/,
    ),
  ]);
});

test('check accepts methods with no more of Python than the place of pandas', async () => {
  withPython(['/site-packages/pandas']);
  const steps = [{ id: 'query' }, { id: 'pandas.sample' }, { id: 'resample' }, { id: 'ohlc' }];
  expect(await mistakesIn(steps, [{ id: 'eval', expr: 'age > 1', reduction: 'all' }])).toEqual([]);
});

test.each([
  [[{ id: 'querry' }], /unknown transformation "querry" \| did you mean "query"/],
  [[{ id: 'pandas.sampel' }], /did you mean "pandas.sample"/],
  [[{ id: '_mgr' }], /unknown transformation/],
  [[{ id: 'iloc' }], /unknown transformation "iloc" \| .*id: slice/],
  [[{ id: 'to_csv', path_or_buf: 'x.csv' }], /writes outside the outputs .* the stage's "write"/],
  [[{ id: 'itertuples' }], /gives no table/],
  [[{ id: 'merge', right: 'wards' }], /needs a second DataFrame.*id: join/],
  [[{ id: 'sample', size: 1, random_state: 1 }], /write "seed" .*"id: pandas.sample"/],
  [[{ id: 'groupby', by: 'ward' }], /"id: pandas.groupby"/],
  [[{ id: 'rolling', window: 2 }], /"rolling" gives groups of rows, not a table/],
  [[{ id: 'rolling' }, { id: 'maen' }], /"maen" is no method .* did you mean "mean"/],
  [[{ id: 'rolling' }, { id: 'to_csv' }], /"to_csv" is no method/],
  [[{ id: 'rolling', include: 'visits' }, { id: 'mean' }], /run as one step \| .*the same "include"/],
  [[{ id: 'rolling', input_schema: {} }, { id: 'mean' }], /move "input_schema" to "mean"/],
  [[{ id: 'groupby', keys: ['ward'] }, { id: 'sum' }], /would not see the groups \| .*pandas.groupby/],
])('%j is a mistake', async (steps, message) => {
  withPython(['/site-packages/pandas']);
  expect(await mistakesIn(steps)).toEqual([expect.stringMatching(message)]);
});

test('a method that gives no booleans is no validation', async () => {
  expect(await mistakesIn([], [{ id: 'melt' }])).toEqual([
    expect.stringContaining('belongs under "transformations"'),
  ]);
});

test('"stagerun steps" describes a method', () => {
  expect(stagerun(folderWith(), ['steps', 'melt']).stdout).toMatch(/DataFrame\.melt in Python.*\n.*id: fold/);
});
