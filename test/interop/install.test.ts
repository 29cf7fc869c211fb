import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { exampleTables } from '../support/example-table.js';
import { folderWith, writeFiles } from '../support/folder.js';
import { blocksOf, follow } from '../support/manual.js';
import { peerEnvironment } from './peers.js';

const root = mkdtempSync(join(tmpdir(), 'stagerun-install-'));
const clone = join(root, 'clone');
const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
const tarball = join(clone, `stagerun-${version}.tgz`);

/** As a new user's: nothing of this checkout is on the PATH, and npm's global folder is empty. */
function environment(...paths) {
  const { PATH, ...peers } = peerEnvironment();
  const outside = PATH.split(delimiter).filter((path) => !path.includes('node_modules'));
  return {
    ...Object.fromEntries(
      Object.entries(peers).filter(
        ([name]) => !/^npm_(package|lifecycle|config_(local_|global_)?prefix)/.test(name),
      ),
    ),
    PATH: [...paths, ...outside].join(delimiter),
    npm_config_prefix: join(root, 'global'),
    DVC_SITE_CACHE_DIR: join(root, 'dvc'),
    GIT_AUTHOR_NAME: 'test',
    GIT_AUTHOR_EMAIL: 'test@example.com',
    GIT_COMMITTER_NAME: 'test',
    GIT_COMMITTER_EMAIL: 'test@example.com',
  };
}

const installedGlobally = () => environment(join(root, 'global/bin'));

function shell(folder, command, env = environment()) {
  const { status, stdout, stderr } = spawnSync('bash', ['-ec', command], {
    cwd: folder,
    env,
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(`${command} gave ${status}:\n${stdout}${stderr}`);
  return stdout;
}

beforeAll(() => {
  mkdirSync(clone);
  const files = execFileSync('git', ['ls-files', '-z'], { encoding: 'utf8' }).split('\0').filter(Boolean);
  for (const file of files) cpSync(file, join(clone, file));
  shell(clone, 'git init -q && git add -A && git commit -qm Copy');
  const install = blocksOf('README.md').find(({ text }) => text.includes('npm pack'));
  shell(clone, install.text);
});

afterAll(() => rmSync(root, { recursive: true, force: true }));

const files = (command) => ({
  'visits.csv': exampleTables.visits,
  'steps.ts': `import { op } from 'arquero';
import { defineSchema, defineTransformation } from 'stagerun';

const input = defineSchema({ columns: { cost: { dtype: 'float64' } } });
const output = defineSchema({ columns: { pounds: { dtype: 'int64' } } });
export const inPounds = defineTransformation({
  input,
  output,
  run: (table) => table.derive({ pounds: (d) => op.floor(d.cost) }).select('pounds'),
});
`,
  'params.yaml': `stagerun: {command: ${command}}
pounds:
  load: {path: visits.csv}
  transformations: [{id: custom, import_from: steps.inPounds}]
  write: {path: pounds.csv}
`,
});

function expectReproduces(folder, command, env) {
  shell(folder, `git init -q && dvc init -q && ${command} update-all -y && dvc repro`, env);
  expect(readFileSync(join(folder, 'pounds.csv'), 'utf8')).toBe('pounds\n120\n80\n310\n95\n');
}

test('the tarball holds only what users need', () => {
  const paths = shell(clone, `tar -tzf ${tarball}`).trim().split('\n');
  expect([...new Set(paths.map((path) => path.split('/')[1]))].sort()).toEqual([
    'LICENSE',
    'README.md',
    'dist',
    'package.json',
    'params.example.yaml',
    'schemas',
  ]);
});

test('installed globally, it runs a module in a folder with no node_modules, on both engines', () => {
  const folder = folderWith(files('stagerun'));
  expectReproduces(folder, 'stagerun', installedGlobally());
  shell(folder, 'stagerun run pounds --engine duckdb', installedGlobally());
});

test('installed from the tarball into a project, the command, the library and its types work', () => {
  const folder = folderWith({ ...files('npx stagerun'), 'package.json': '{"type": "module"}' });
  shell(folder, `npm install --omit=optional ${tarball}`);
  expectReproduces(folder, 'npx stagerun', environment());
  // DuckDB's binary was left out.
  expect(() => shell(folder, 'npx stagerun run pounds --engine duckdb')).toThrow(/error: .*DuckDB/);

  writeFiles(folder, {
    'main.ts': `import { runStage, type StageResult } from 'stagerun';
const result: StageResult = await runStage('pounds');
// @ts-expect-error: there is no such engine
export const never = () => runStage('pounds', { engine: 'abacus' });
console.log(result.outputs.join());
`,
  });
  shell(
    folder,
    `${resolve('node_modules/.bin/tsc')} --strict --skipLibCheck --module nodenext --outDir built main.ts steps.ts`,
  );
  expect(shell(folder, 'node built/main.js')).toBe('pounds.csv\n');
});

test('installed from a git URL into a project, it builds itself', () => {
  const folder = folderWith({ ...files('npx stagerun'), 'package.json': '{}' });
  shell(folder, `npm install git+file://${clone}`);
  expectReproduces(folder, 'npx stagerun', environment());
});

test.each(['README.md', 'docs/tutorial.md'])('%s works as printed', (page) => {
  expect(follow(page, folderWith(), installedGlobally())).toBeGreaterThan(2);
});
