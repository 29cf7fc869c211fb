import { expect, test } from 'vitest';
import { Modules } from '../../src/modules/modules.js';
import { catalogueWith } from '../../src/plan/catalogue.js';
import { lines } from '../support/problems.js';
import { projectWith } from '../support/project.js';

const catalogue = catalogueWith(new Modules('.', async () => ({})));
const examples = Object.entries(catalogue).flatMap(([section, steps]) =>
  steps.map((step) => [step.id, section, step]),
);

test.each(examples)('the example of %s in %s has no mistake', async (id, section, { example }) => {
  const [module, name] = String(example.import_from).split('.');
  const fit = catalogue.transformations.find((step) => step.id === 'column_transformer_fit');
  const steps = [
    ...(id === 'column_transformer_transform' ? [{ id: fit.id, ...fit.example }] : []),
    { id, ...example },
  ];
  const stage = {
    load: { path: ['visits.csv', 'wards.csv'] },
    [section]: steps.map((step) => ({ include: 'visits', ...step })),
    write: { path: 'out/${key}.csv' },
  };
  const project = projectWith({ s: stage }, name ? { [`${module}.js`]: `export function ${name}() {}` } : {});
  expect(lines((await project.check()).errors)).toEqual([]);
});

test('no two steps of a section share a name', () => {
  for (const steps of Object.values(catalogue)) {
    const names = steps.flatMap(({ id, aliases = [] }) => [id, ...aliases]);
    expect(names).toEqual([...new Set(names)]);
  }
});
