import { chmodSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { windowsProject } from './wine.js';

const csv = 'a\n1\n';

const writers = `import { once } from 'node:events';
import { openSync, writeFileSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
export async function write(table, path) {
  writeFileSync(path, 'new');
  if (!path.endsWith('b.csv')) return;
  const { THEN } = process.env;
  if (THEN === 'die') process.kill(process.pid, 'SIGKILL');
  if (THEN?.startsWith('SIG')) process.emit(THEN, THEN);
  if (THEN === 'hold') openSync(path, 0x10000000);
  if (THEN === 'grab') {
    // Holds out/a.csv as soon as it is the new one.
    const grab = \`const fs = require('fs');
      const inode = () => fs.statSync('out/a.csv', { throwIfNoEntry: false })?.ino;
      const old = inode();
      setInterval(() => { try { if (inode() !== old) fs.openSync('out/a.csv', 0x10000000); } catch {} }, 20);
      require('worker_threads').parentPort.postMessage('ready');\`;
    const worker = new Worker(grab, { eval: true });
    await once(worker, 'message');
    worker.unref();
  }
  if (THEN !== 'scan') return;
  // As a virus scanner does, hold the new file and the old one for a moment.
  const held = [path, 'out/a.csv'].map((name) => openSync(name, 0x10000000));
  const release = \`\${JSON.stringify(held)}.forEach((fd, n) => setTimeout(require('fs').closeSync, 600 - 300 * n, fd))\`;
  await once(new Worker(release, { eval: true, trackUnmanagedFds: false }), 'online');
}`;

function projectOf(write = {}) {
  return windowsProject({
    'params.yaml': { s: { load: { path: ['a.csv', 'b.csv'] }, write: { path: 'out/${key}.csv', ...write } } },
    'a.csv': csv,
    'b.csv': csv,
    'out/a.csv': 'old',
    'out/b.csv': 'old',
    'io.js': writers,
  });
}

const custom = { format: 'custom', import_from: 'io.write' };
const temporaryFolders = (project) => project.files().filter((name) => /\.stagerun-[^/]+$/.test(name));

function expectOutputs(project, text) {
  expect([project.text('out/a.csv'), project.text('out/b.csv')]).toEqual([text, text]);
  expect(temporaryFolders(project)).toEqual([]);
}

test.each(['arquero', 'duckdb'])(
  'an output that is open in Excel leaves all as they were, on %s',
  (engine) => {
    const project = projectOf();
    expect(project.attempt(`stagerun run s --engine ${engine}`, { held: ['out/b.csv'] })).toMatchObject({
      status: 3,
      stderr: expect.stringMatching(/cannot write out\/b.csv: another program has it open\n.*close it/),
    });
    expectOutputs(project, 'old');
  },
);

test.each(['arquero', 'duckdb'])('an input that is open in Excel is named, on %s', (engine) => {
  const { stderr } = projectOf().attempt(`stagerun run s --engine ${engine}`, { held: ['b.csv'] });
  expect(stderr).toContain('"b.csv" is locked by another program');
});

test('a file that is held for a moment is waited for', () => {
  const project = projectOf(custom);
  project.run('stagerun run s', { env: { THEN: 'scan' } });
  expectOutputs(project, 'new');
});

test('a new file that stays held is an error, and its folder stays hidden until the next run', () => {
  const project = projectOf(custom);
  const { stderr } = project.attempt('stagerun run s', { env: { THEN: 'hold' } });
  expect(stderr).toContain('cannot write out/b.csv: another program has it open');
  expect([project.text('out/a.csv'), project.text('out/b.csv')]).toEqual(['old', 'old']);
  expect(temporaryFolders(project).map((name) => project.text(`${name}/.gitignore`))).toEqual(['*\n']);
  project.run('stagerun run s');
  expectOutputs(project, 'new');
});

test('an output that cannot be taken back is named, and its earlier version is kept', () => {
  const project = projectOf(custom);
  const { stderr } = project.attempt('stagerun run s', { env: { THEN: 'grab' }, held: ['out/b.csv'] });
  expect(stderr).toMatch(/cannot write out\/b.csv.*out\/a.csv could not be put back/s);
  expect(project.text(`${/earlier version is in (.*)/.exec(stderr)[1]}/a.csv`)).toBe('old');
});

test.each(['SIGINT', 'SIGHUP'])('%s ends the run with no error of its own, and leaves nothing', (THEN) => {
  const project = projectOf(custom);
  const { status, stderr } = project.attempt('stagerun run s --engine duckdb', { env: { THEN } });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/write out\/a.csv.*\n$/)]);
  expectOutputs(project, 'old');
});

test("the next run removes a dead run's folders, DuckDB's too", () => {
  const project = projectOf(custom);
  project.attempt('stagerun run s --engine duckdb', { env: { THEN: 'die' } });
  expect(temporaryFolders(project)).toHaveLength(3);
  project.run('stagerun run s');
  expectOutputs(project, 'new');
});

test('a read-only output is replaced, and stays read-only', () => {
  const project = projectOf();
  chmodSync(join(project.folder, 'out/a.csv'), 0o444);
  project.run('stagerun run s');
  project.run('stagerun run s');
  expectOutputs(project, csv);
  const isWritable = (name) => (statSync(join(project.folder, name)).mode & 0o200) !== 0;
  expect(['out/a.csv', 'out/b.csv'].map(isWritable)).toEqual([false, true]);
});
