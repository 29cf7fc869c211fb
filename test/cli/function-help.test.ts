import { expect, test } from 'vitest';
import { operations } from '../../src/frame/expression/syntax/operations.js';
import { stagerun } from '../support/cli.js';

const steps = (...args) => stagerun('.', ['steps', ...args]);

test('the listing names every function, and "op" describes each', () => {
  const names = [...operations.keys()];
  expect(steps().stdout.split(/\s+/)).toEqual(expect.arrayContaining(names));
  expect(
    steps('op')
      .stdout.match(/(?<=^op\.)\w+/gm)
      .sort(),
  ).toEqual(names.sort());
});

test('one function has its arguments and its example', () => {
  expect(steps('op.round').stdout).toMatch(
    /^op.round\(x, \[digits\]\)\n.*\n +op.round\(0.125, 2\) gives 0.12\n/,
  );
});

test.each(['op.iso_wek', 'iso_week'])('%s gets the name that works', (name) => {
  expect(steps(name).stderr).toMatch(/did you mean "?op.iso_week/);
});
