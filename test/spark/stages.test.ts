import { appendFileSync, cpSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { Modules } from '../../src/modules/modules.js';
import { catalogueWith } from '../../src/plan/catalogue.js';
import { runs } from '../engines/duckdb/agreement.js';
import { expectRandomStagesToAgree } from '../engines/random-stages.js';
import { expectSameStage } from '../engines/same-stage.js';
import { folderWith } from '../support/folder.js';
import { projectIn, projectWith } from '../support/project.js';
import { sparkEngine } from './session.js';

const engine = await sparkEngine();
const { transformations, validations } = catalogueWith(new Modules('.', async () => ({})));

vi.stubEnv('PSEUDONYM_KEY', /PSEUDONYM_KEY=(.*)/.exec(readFileSync('examples/demo.env', 'utf8'))[1]);

/** A project whose stage applies these steps to `visits`. `body` is that of any function that they import. */
function projectOf(section, steps, body) {
  const files = steps.flatMap(({ import_from }) => {
    const [module, name] = String(import_from).split('.');
    return name ? [[`${module}.js`, `export const ${name} = ${body};`]] : [];
  });
  const s = {
    load: { path: JSON.stringify(steps).includes('wards') ? ['visits.csv', 'wards.csv'] : 'visits.csv' },
    [section]: steps.map((step) => ({ include: 'visits', ...step })),
    write: { path: 'out/${key}.csv' },
  };
  return projectWith({ s }, Object.fromEntries(files));
}

const exampleOf = ({ id, example }) => ({ id, ...example });

test.each(transformations.map(exampleOf))('the example of $id', async (step) => {
  const fit = transformations.find(({ id }) => id === 'column_transformer_fit');
  const steps = step.id === 'column_transformer_transform' ? [exampleOf(fit), step] : [step];
  const project = projectOf('transformations', steps, '(table) => table');
  const { error } = await expectSameStage(engine, project, { withCsv: true });
  expect(error).toBeUndefined();
});

test('the example of every check, on rows that pass and rows that fail', async () => {
  const project = projectOf('validations', validations.map(exampleOf), '() => true');
  const spoilt = ['1,9990000019,XX,Z,-1,,2999-01-01,2024-01-01', '-5,,ls1 4ap,,130,-999,,2024-01-01'];
  appendFileSync(join(project.folder, 'visits.csv'), `${spoilt.join('\n')}\n`);
  const { verdicts } = await expectSameStage(engine, project);
  expect(verdicts.length).toBeGreaterThanOrEqual(validations.length);
  expect(verdicts.filter(({ cases }) => cases[0]?.line > 1).length).toBeGreaterThan(10);
});

test('a step whose decimals outgrow their digits is tried again at once', async () => {
  const steps = [
    { id: 'astype', dtype: { nhs_number: 'decimal(18,0)' } },
    { id: 'derive', values: { square: 'd => d.nhs_number * d.nhs_number' } },
    { id: 'select', columns: ['id'] },
  ];
  const { warnings } = await expectSameStage(engine, projectOf('transformations', steps));
  expect(warnings).toMatchObject([{ message: expect.stringContaining('becomes a float') }]);
});

test('random stages', () =>
  expectRandomStagesToAgree(engine, { ...runs(8), withCsv: true, endOnFailure: true }));

test("the example stages write the default engine's bytes", async () => {
  async function outputsOn(engine) {
    const folder = folderWith();
    cpSync('examples', folder, { recursive: true, filter: (path) => path !== join('examples', 'out') });
    const project = projectIn(folder);
    for (const stage of project.planner().params.stageNames) await project.run(stage, { engine });
    const files = project.files('out').filter((name) => statSync(join(folder, 'out', name)).isFile());
    return Object.fromEntries(files.map((name) => [name, project.text(`out/${name}`)]));
  }
  const expected = await outputsOn('arquero');
  expect(Object.keys(expected).length).toBeGreaterThan(10);
  expect(await outputsOn('spark')).toEqual(expected);
});
