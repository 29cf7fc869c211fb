import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readParams } from '../../src/config/params.js';
import { readStages } from '../../src/config/read-stages.js';
import { folderWith } from '../support/folder.js';
import { brief } from '../support/problems.js';
import { paramsOf, stagesOf } from './project.js';

test('only mappings with "load" are stages, and a mistake in one leaves the others alone', () => {
  const params = paramsOf(`stagerun: {engine: duckdb}
train: {epochs: 3, path: "\${HOME}"}
broken: {load: a.csv}
base: &base {load: {path: a.csv, index_col: 0}}
s: {<<: *base, transformations: null}`);
  expect(params.stageNames).toEqual(['broken', 'base', 's']);
  expect(readStages(params, 's')).toMatchObject({
    problems: [],
    stages: [
      { engine: 'duckdb', loads: [{ paths: ['a.csv'], options: { index_col: 0 } }], transformations: [] },
    ],
  });
});

test('all mistakes come at once, beside the steps that are usable', () => {
  const { stages, problems } = stagesOf(`s:
  load: {path: a.csv, key_mapp: {}}
  transformations:
    - dropna
    - {id: head, n: 1}
    - {Id: tail}
  validatons: []
  write: {paht: b.csv}
  report: {htm: r.html}
  memory_limit: 4
`);
  expect(problems.map(brief)).toEqual([
    '2:23 | unknown option "key_mapp" | did you mean "key_map"?',
    '4:7 | a step must be a mapping with an "id" | write - id: dropna',
    '6:8 | unknown option "Id" | did you mean "id"?',
    '7:3 | unknown option "validatons" | did you mean "validations"?',
    '8:11 | unknown option "paht" | did you mean "path"?',
    '9:12 | unknown option "htm" | did you mean "html"?',
    '10:17 | "memory_limit" must be a size with its unit | write it as 1GB or 512MB',
  ]);
  expect(stages[0].transformations).toEqual([undefined, { id: 'head', n: 1 }, undefined]);
});

test.each([
  ['load: a.csv', 'give it as load: {path: "a.csv"}'],
  ['load: {path: a.csv, format: cvs}', 'did you mean "csv"'],
  ['load: {path: a.csv, write: {path: b.csv}}', 'line it up with "load"'],
  ['load: {path: a.csv}, format: csv', 'indent it further'],
  ['load: {path: a.csv}, write: {path: "{key}.csv"}', 'is written "${key}"'],
  ['load: {path: a.csv, sepp: ";"}', 'did you mean "sep"'],
  ['load: {path: a.csv, format: custom}', 'needs "import_from"'],
  ['load: {path: a.csv, import_from: a.b}', 'needs "format: custom"'],
  ['load: {path: a.csv}, transformations: [{id: head}]', 'writes nothing'],
  ['load: {path: a.csv}, validations: {id: head}', 'start each item of the list with "- "'],
  ['load: {path: a.csv}, validations: [{head: {n: 1}}]', 'write - id: head'],
  ['load: {path: a.csv}, dvc_stage_args: {log_level: info}', 'did you mean "log-level"'],
])('%s', (keys, words) => {
  expect(stagesOf(`s: {${keys}}`).problems.map(brief)).toEqual([expect.stringContaining(words)]);
});

test("a custom format's other keys belong to the function", () => {
  const { stages, problems } = stagesOf(
    's: {load: {path: a.x, format: custom, import_from: io.read, return_keys: [a], sep: 3}}',
  );
  expect(problems).toEqual([]);
  expect(stages[0].loads[0]).toMatchObject({ importFrom: 'io.read', returnKeys: ['a'], options: { sep: 3 } });
});

test.each(['true', 'false', '0.8'])('a mapping whose load is %s is not a stage', (load) => {
  const text = `network: {load: ${load}, write: all}\ns: {load: {path: a.csv}}`;
  expect(paramsOf(text)).toMatchObject({ stageNames: ['s'], warnings: [] });
  const [problem] = stagesOf(`s: {load: ${load}}`).problems;
  expect(problem.message).toBe(`"s" is not a stage, because its "load" is ${load}`);
});

test('key_map keeps its order', () => {
  const [
    {
      loads: [load],
    },
  ] = stagesOf('s: {load: {path: "*.csv", key_map: {2024: a.csv, 2023: b.csv, "c*": 1}}}').stages;
  expect(load.keyMap.flat()).toEqual(['2024', 'a.csv', '2023', 'b.csv', 'c*', '1']);
});

test('warns of a misspelt "load", and of what DVC cannot read', () => {
  const text = 's: {laod: {path: a.csv}}\nmodel: {lead: 3}\nday: [2024-01-31, "2024-01-31"]\n';
  expect(paramsOf(text).warnings.map(brief)).toEqual([
    '1:5 | "s" is not a stage, because it has no "load" | did you mean "load"?',
    '3:7 | DVC fails on the unquoted date 2024-01-31 | write "2024-01-31"',
  ]);
  expect(paramsOf(Buffer.from('\uFEFFa: 1', 'utf16le')).warnings).toMatchObject([
    { hint: 'save it as UTF-8' },
  ]);
});

test.each([
  ['a: 1\nb: =', ['2:4 | DVC fails on an unquoted = | write "="']],
  ['a: "\t" # \t\nb: 1\t', ['2:5 | DVC fails on a tab outside quotes | type a space in its place']],
])('warns of %j, which DVC cannot parse', (text, warnings) => {
  expect(paramsOf(text).warnings.map(brief)).toEqual(warnings);
});

test('warns of lost zeros only in what the stage reads', () => {
  const { warnings } = stagesOf(
    'a: 01\nb: [02]\ns: {load: {path: a.csv}, validations: [{id: isin, v: "${b}"}]}',
  );
  expect(warnings).toMatchObject([{ message: '02 is read as the number 2, except where it meets text' }]);
});

test('warns of curly quotes', () => {
  const { warnings } = stagesOf('s: {load: {path: a.csv}, validations: [{id: isin, v: [“a”]}]}');
  expect(warnings).toMatchObject([{ hint: 'use straight quotes' }]);
});

test('a stage may save a fit and write nothing else', () => {
  expect(
    stagesOf('s: {load: {path: a.csv}, transformations: [{id: f, dump_to_file: f.json}]}').problems,
  ).toEqual([]);
});

test('an unknown stage gets the nearest name', () => {
  const params = paramsOf('clean: {load: {path: a.csv}}');
  expect(readStages(params, 'claen').problems).toMatchObject([{ hint: 'did you mean "clean"?' }]);
});

test('a missing file is looked for in the folders above', () => {
  const folder = folderWith({ 'params.yaml': '', 'data/a.csv': '' });
  expect(() => readParams(join(folder, 'data/params.yaml'))).toThrow(/did you mean --params/);
});
