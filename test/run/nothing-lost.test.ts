import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, chownSync, mkdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cliPath } from '../support/cli.js';
import { projectWith } from '../support/project.js';

const writers = `import { writeFileSync } from 'node:fs';
export async function hang(table, path) {
  writeFileSync(path, 'half');
  if (!path.endsWith('wards.csv') || !process.env.HANG) return;
  console.log('writing');
  await new Promise((resolve) => setTimeout(resolve, 60_000));
}
export function fail(table, path) {
  writeFileSync(path, 'half');
  if (path.endsWith('wards.csv')) throw new Error('no');
}`;

function projectOf(stage, files = {}) {
  return projectWith(
    { s: { load: { path: ['visits.csv', 'wards.csv'] }, write: { path: 'out/${key}.csv' }, ...stage } },
    { 'out/visits.csv': 'old', 'out/wards.csv': 'old', 'io.js': writers, ...files },
  );
}

const writtenBy = (name) => ({
  write: { path: 'out/${key}.csv', format: 'custom', import_from: `io.${name}` },
});

function expectUntouched(project) {
  expect(project.files('out')).toEqual(['visits.csv', 'wards.csv']);
  expect(project.text('out/visits.csv') + project.text('out/wards.csv')).toBe('oldold');
}

async function startWriting(project) {
  const child = spawn(process.execPath, [cliPath, 'run', 's'], {
    cwd: project.folder,
    env: { ...process.env, HANG: '1' },
  });
  await once(child.stdout, 'data');
  return child;
}

async function interrupt(project, signal) {
  return stop(await startWriting(project), signal);
}

async function stop(child, signal) {
  child.kill(signal);
  return (await once(child, 'exit'))[1];
}

test('a failed validation writes its reports and no data', async () => {
  const project = projectOf({
    validations: [{ id: 'not_null', column: 'age', include: 'visits' }],
    report: { json: 'report.json' },
  });
  expect((await project.failure()).reports).toEqual([JSON.parse(project.text('report.json'))]);
  expectUntouched(project);
});

test('an error in the second output leaves the first as it was, and makes no folder', async () => {
  const project = projectOf({ ...writtenBy('fail'), report: { json: 'new/deep/report.json' } });
  expect((await project.failure()).kind).toBe('run');
  expectUntouched(project);
  expect(project.has('new')).toBe(false);
});

test('an output that cannot be put in place takes back those before it', async () => {
  const project = projectWith(
    { s: { load: { path: ['visits.csv', 'wards.csv'] }, ...writtenBy('hang') } },
    { 'out/visits.csv': 'old', 'out/wards.csv/kept.txt': 'old', 'io.js': writers },
  );
  expect((await project.failure()).message).toMatch(/cannot write out\/wards.csv: it is a folder/);
  expect(project.text('out/visits.csv')).toBe('old');
  expect(project.files('out')).toEqual(['visits.csv', 'wards.csv', 'wards.csv/kept.txt']);
});

test('no item of a foreach stage is written if a later one fails', async () => {
  const project = projectOf({
    foreach: ['wards', 'visits'],
    load: { path: '${item}.csv' },
    validations: [{ id: 'unique', column: 'ward' }],
  });
  expect((await project.failure()).reports.map(({ stage, passed }) => [stage, passed])).toEqual([
    ['s@wards', true],
    ['s@visits', false],
  ]);
  expectUntouched(project);
});

test.each(['arquero', 'duckdb'])('a disk that takes no more is a clear error on %s', (engine) => {
  const project = projectOf({ engine }, { 'wards.csv': `ward\n${'Cardiology\n'.repeat(20_000)}` });
  const limited = spawnSync('bash', ['-c', 'ulimit -f 64; exec "$0" "$1" run s', process.execPath, cliPath], {
    cwd: project.folder,
    encoding: 'utf8',
  });
  expect([limited.status, limited.stderr]).toEqual([
    3,
    expect.stringContaining('cannot write out/wards.csv'),
  ]);
  expectUntouched(project);
});

test.each(['SIGINT', 'SIGTERM'])('%s leaves no temporary file', async (signal) => {
  const project = projectOf(writtenBy('hang'));
  expect(await interrupt(project, signal)).toBe(signal);
  expectUntouched(project);
});

test('after kill -9 no output is half written, and the next run tidies up', async () => {
  const project = projectOf(writtenBy('hang'));
  await interrupt(project, 'SIGKILL');
  expect(project.text('out/visits.csv') + project.text('out/wards.csv')).toBe('oldold');
  await project.run();
  expect(project.files('out')).toEqual(['visits.csv', 'wards.csv']);
});

test("a live run's temporary folders stay, hidden from Git, and any run removes a dead one's", async () => {
  const project = projectOf({ ...writtenBy('hang'), engine: 'duckdb' });
  const temporary = () => project.files().filter((name) => /\.stagerun-[^/]+$/.test(name));
  const child = await startWriting(project);
  try {
    const folders = temporary();
    expect(folders.map((name) => name.startsWith('out/'))).toEqual([false, true, true]);
    await project.run();
    expect(temporary()).toEqual(folders);
    expect(folders.map((name) => project.text(`${name}/.gitignore`))).toEqual(['*\n', '*\n', '*\n']);
  } finally {
    await stop(child, 'SIGKILL');
  }
  const otherMachine = `.stagerun-0123456789-${child.pid}-abcdef`;
  mkdirSync(join(project.folder, otherMachine));
  await project.run('s', { engine: 'arquero' });
  expect(temporary()).toEqual([otherMachine]);
});

test.each(['arquero', 'duckdb'])('a replaced output keeps its mode and its owner on %s', async (engine) => {
  const project = projectOf({ engine });
  const path = join(project.folder, 'out/visits.csv');
  if (process.getuid() === 0) chownSync(path, 1234, 5678);
  chmodSync(path, 0o640);
  const { mode, uid, gid } = statSync(path);
  await project.run();
  expect(project.text('out/visits.csv')).not.toBe('old');
  expect(statSync(path)).toMatchObject({ mode, uid, gid });
});
