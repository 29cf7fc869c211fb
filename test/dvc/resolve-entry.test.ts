import { expect, test } from 'vitest';
import { readParams } from '../../src/config/params.js';
import { resolveEntry } from '../../src/dvc/resolve-entry.js';
import { parseYaml } from '../../src/yaml/yaml-file.js';
import { folderWith } from '../support/folder.js';

const values = 'key: top\nrate: 1.0\na: {b: x, 5: five}\nnested: ${a.b}\n';

function outsOf(entry) {
  const params = readParams(`${folderWith({ 'params.yaml': values })}/params.yaml`);
  const dvc = parseYaml(`vars: [{a: {c: y}}]\nstages:\n  s: ${entry}`, 'dvc.yaml');
  return resolveEntry(params, dvc, 's').map(({ label, fields }) => `${label} ${fields.outs}`);
}

test.each([
  ['params.yaml and vars are merged', '{outs: ["${a.b}${a.c}-${rate}"]}', ['s xy-1.0']],
  ['a value holds no placeholders', '{outs: ["${nested}", "o/${nested}"]}', ['s ${a.b},o/${a.b}']],
  ['a key that is not text has no value', '{outs: ["${a.5}", "o/${a.5}"]}', ['s \0${a.5},o/\0${a.5}']],
  [
    'an item is filled before there is a key',
    '{foreach: {k: "${key}.csv"}, do: {outs: ["${item}"]}}',
    ['s@k top.csv'],
  ],
  ['an item cannot name itself', '{foreach: [{f: "${item}"}], do: {outs: ["${item.f}"]}}', ['s@0 \0${item}']],
  [
    'a matrix',
    '{matrix: {n: [1, 2], m: [{f: z}]}, outs: ["${item.n}${item.m.f}"]}',
    ['s@1-m0 1z', 's@2-m0 2z'],
  ],
])('as in DVC, %s', (_, entry, expected) => {
  expect(outsOf(entry)).toEqual(expected);
});
