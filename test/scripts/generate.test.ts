import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { generatedFiles } from '../../scripts/generated-files.js';
import { paramsSchema } from '../../scripts/params-schema.js';
import { Modules } from '../../src/modules/modules.js';
import { catalogueWith } from '../../src/plan/catalogue.js';
import { parseYaml, readYamlFile } from '../../src/yaml/yaml-file.js';

const generated = await generatedFiles();

test.each(Object.entries(generated))('%s is fresh (fix it with "npm run generate")', (path, text) => {
  expect(readFileSync(path, 'utf8') === text).toBe(true);
});

const schema = JSON.parse(JSON.stringify(paramsSchema()));
const accepts = new Ajv({ strict: false, code: { optimize: false } }).compile(schema);

test.each(['params.example.yaml', 'examples/params.yaml'])('the editor accepts %s', (path) => {
  accepts(readYamlFile(path).value);
  expect(accepts.errors).toBeNull();
});

test("the editor accepts each step's example, and a placeholder for each of its options", () => {
  for (const [section, steps] of Object.entries(catalogueWith(new Modules('.', async () => ({}))))) {
    for (const { id, example, options } of steps) {
      const placeholders = Object.fromEntries(Object.keys(options).map((name) => [name, '${x}']));
      const stage = { load: '${x}', [section]: [{ id, ...example }, { id, ...placeholders }, '${x}'] };
      expect(accepts({ s: stage }), id).toBe(true);
    }
  }
});

test.each([
  ['mine: {load: true, epochs: 3}', true],
  ['mine: {transformations: 3}', true],
  ['s: {load: {path: a.x, format: custom, import_from: a.b, any: 1}}', true],
  ['s: {load: {path: a.csv, sepp: ";"}}', false],
  ['s: {load: {path: a.csv}, wirte: {}}', false],
  ['s: {load: {path: a.csv}, transformations: [{id: haed}]}', false],
  ['s: {load: {path: a.csv}, transformations: [{id: query, expr: a > 1}, {id: pandas.sample, n: 2}]}', true],
  ['s: {load: {path: a.csv}, transformations: [{id: head, n: many}]}', false],
  ['s: {load: {path: a.csv}, validations: [{id: not_null, colum: a}]}', false],
])('%s', (text, isAccepted) => expect(accepts(parseYaml(text, '').value)).toBe(isAccepted));

test.each([
  [readFileSync('examples/params.test.yaml', 'utf8'), true],
  ['s: [{name: a, given: {t: a.csv}, expect_failure: b, item: 2024, env: {N: 1}}]', true],
  ['s: [{name: a, given: {t: a.csv}, expcet: {}}]', false],
  ['s: [{name: a, given: {t: {id: 1}}}]', false],
])("the editor's schema of tests, case %#", (text, isAccepted) => {
  const tests = JSON.parse(generated['schemas/params.test.schema.json']);
  expect(new Ajv({ strict: false }).validate(tests, parseYaml(text, '').value)).toBe(isAccepted);
});
