import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { stagerun } from '../support/cli.js';
import { blocksOf } from '../support/manual.js';
import { windowsProject } from './wine.js';

const csv = 'a\n1\n';
const copying = (to, more = {}) => ({ load: { path: 'a.csv' }, write: { path: to }, ...more });

// One project for all, as DVC takes seconds to start.
test("DVC runs Linux's entries through cmd.exe, and released ones", () => {
  const items = ['50%', '%PATH%', "it's R&D^!", 'US$5 é'];
  const released = `stages:
  old:
    foreach: \${sites}
    do: {cmd: 'stagerun run old --item "\${item}"', deps: [a.csv], params: [old], outs: ['old/\${item}.csv']}
  quoted:
    foreach: [50%]
    do: {cmd: "stagerun run quoted --item '50%'", deps: [a.csv], params: [quoted], outs: ['quoted/\${item}.csv']}\n`;
  const project = windowsProject({
    'params.yaml': {
      items,
      sites: ['St James'],
      each: copying('each/${item}.csv', { foreach: '${items}' }),
      quoted: copying('quoted/${item}.csv', { foreach: ['50%'] }),
      old: copying('old/${item}.csv', { foreach: '${sites}' }),
    },
    // Its items go into the command itself.
    '50% $x.yaml': {
      'R&D (é)': copying('named/${item.to}.csv', { foreach: { 'a@"%OS%" ^&': { to: 'a' } } }),
    },
    'dvc.yaml': released,
    'a.csv': csv,
  });
  for (const args of [
    ['update-stage', 'each'],
    ['update-all', '--params', '50% $x.yaml'],
  ])
    expect(stagerun(project.folder, [...args, '-y']).status).toBe(0);
  const entries = project.text('dvc.yaml');
  expect(entries).toContain(released);
  execFileSync('git', ['init', '-q'], { cwd: project.folder });
  project.run('dvc init');
  project.run('dvc repro');
  const outputs = [
    ...items.map((item) => `each/${item}.csv`),
    'old/St James.csv',
    'quoted/50%.csv',
    'named/a.csv',
  ];
  expect(outputs.map(project.text)).toEqual(outputs.map(() => csv));
  expect(execFileSync('git', ['add', '-An', 'each'], { cwd: project.folder, encoding: 'utf8' })).toBe(
    "add 'each/.gitignore'\n",
  );
  expect(project.run('dvc repro').stdout).not.toContain('Running stage');
  project.run('stagerun update-stage each -y');
  expect(project.text('dvc.yaml')).toBe(entries);
});

test('the command in a hint works', () => {
  const project = windowsProject({
    'sub dir/other.yaml': { 'R&D': copying('b.csv') },
    'sub dir/dvc.yaml': { stages: { 'R&D': { cmd: 'stagerun --params other.yaml run "R&D"' } } },
    'sub dir/a.csv': csv,
  });
  const run = 'stagerun run "R&D" --params "sub dir\\other.yaml"';
  const fix = 'stagerun update-stage "R&D" --params "sub dir/other.yaml"';
  expect(project.attempt(run).stderr).toContain(`fix it with: ${fix}`);
  project.run(`${fix} -y`);
  project.run(run);
  expect(project.text('sub dir/b.csv')).toBe(csv);
});

test('so does the example of --load', () => {
  const project = windowsProject({ 'a.csv': 'a;b\n01/02/2024;1\n' });
  const [example] = /"sep:[^"]*"/.exec(project.run('stagerun profile --help').stdout);
  expect(project.run(`stagerun profile a.csv --load ${example.replace(/\s+/g, ' ')}`).stdout).toContain(
    '2024-02-01',
  );
});

test('a key that `set` has left in its quotes gets a warning', () => {
  const transformations = [{ id: 'pseudonymise', columns: 'a', key_env: 'KEY' }];
  const project = windowsProject({
    'params.yaml': { s: copying('b.csv', { transformations }) },
    'a.csv': csv,
  });
  const runAfter = (line) => {
    project.write({ 'go.cmd': `@${line}\r\n@stagerun run s\r\n` });
    return project.run('go.cmd').stderr;
  };
  expect(runAfter('set KEY="secret"')).toContain('the key in KEY has spaces or quotes around it');
  expect(runAfter('set "KEY=secret"')).not.toContain('warning');
});

test("npm finds the package that the README's install names", () => {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  const tarball = `stagerun-${version}.tgz`;
  const project = windowsProject();
  copyFileSync(join(inject('wine').root, tarball), join(project.folder, tarball));
  const install = blocksOf('README.md').find(({ text }) => text.includes('npm pack'));
  const [, file] = /npm install --global (.*)/.exec(install.text);
  // This reads the package as an install does, but needs no network.
  expect(project.run(`npm pack --dry-run --offline ${file}`).stdout).toContain(tarball);
});

test("the licence file is built from Windows' paths", () => {
  const project = windowsProject({
    'node_modules/@scope/a/package.json': { name: '@scope/a', version: '1.0.0', license: 'MIT' },
    'node_modules/@scope/a/LICENSE': 'The terms.',
    'licences.mjs': readFileSync('scripts/licences.js'),
    'main.mjs': `import { resolve } from 'node:path';
import { licencesOf } from './licences.mjs';
console.log(licencesOf([resolve('node_modules/@scope/a/lib/index.js'), resolve('src/index.ts')]));`,
  });
  expect(project.run('node main.mjs').stdout).toContain('@scope/a 1.0.0 (MIT)\n\nThe terms.');
});
