import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { cliPath, stagerun } from '../support/cli.js';
import { projectWith } from '../support/project.js';

const missing = Array.from({ length: 800 }, (_, index) => `column_${index}`);
/** Its findings are several times what a pipe holds. */
const noisy = () =>
  projectWith({
    s: { load: { path: 'visits.csv' }, validations: missing.map((column) => ({ id: 'not_null', column })) },
  });

const shell = (folder, line) =>
  spawnSync('sh', ['-c', line], {
    cwd: folder,
    env: { ...process.env, NODE: process.execPath, CLI: cliPath },
    encoding: 'utf8',
  });

test.each([
  ['a file', '"$NODE" "$CLI" check --json > found.json; cat found.json'],
  ['a pipe that is read late', '"$NODE" "$CLI" check --json | (sleep 0.5; cat)'],
  [
    'a pipe that does not block',
    `"$NODE" --import 'data:text/javascript,import net from "node:net"; new net.Socket({ fd: 1, readable: false })' "$CLI" check --json | (sleep 0.5; cat)`,
  ],
])('all of a long output reaches %s', (_, line) => {
  const { diagnostics } = JSON.parse(shell(noisy().folder, line).stdout);
  expect(diagnostics.map(({ message }) => /column_\d+/.exec(message)[0])).toEqual(missing);
});

test('a reader that leaves early does not change the exit code', () => {
  const { stdout, stderr } = shell(noisy().folder, '("$NODE" "$CLI" check --json; echo $? >&2) | head -n 1');
  expect([stdout, stderr]).toEqual(['{\n', '2\n']);
});

test.runIf(existsSync('/dev/full'))('a full disk is an error', () => {
  const { folder } = projectWith({ s: { load: { path: 'visits.csv' } } });
  const { status, stderr } = shell(folder, '"$NODE" "$CLI" check --json > /dev/full');
  expect([status, stderr]).toEqual([3, expect.stringContaining('cannot write to stdout')]);
});

test("a module's console stays out of stdout, and in order with the log", () => {
  const { folder } = projectWith(
    { s: { load: { path: 'visits.csv' }, validations: [{ id: 'custom', import_from: './m.js#ok' }] } },
    { 'm.js': `console.log('loaded');\nexport const ok = () => true;` },
  );
  expect(stagerun(folder, ['check'])).toEqual({
    status: 0,
    stdout: '',
    stderr: 'loaded\n1 stage checked: 0 errors, 0 warnings\n',
  });
});
