import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { cliPath } from './support/cli.js';
import { folderWith } from './support/folder.js';
import { blocksOf, exchangesOf, filesOf } from './support/manual.js';
import { tryBlock } from './support/page-examples.js';
import { projectIn } from './support/project.js';
import { transform } from './support/steps.js';
import { columnsIn, onEachEngine } from './support/tables.js';

const docs = readdirSync('docs').filter((name) => name.endsWith('.md'));
const pages = ['README.md', 'examples/README.md', ...docs.map((name) => `docs/${name}`)];
const textOf = (page) => readFileSync(page, 'utf8');

// The examples of the generated pages are tested with the catalogue of steps, Python's in test/interop, and those that
// need a server in test/databases and test/spark.
const handWritten = pages.filter(
  (page) =>
    !['docs/python.md', 'docs/databases.md', 'docs/spark.md'].includes(page) &&
    !textOf(page).startsWith('<!-- Written by'),
);
const startingEmpty = ['README.md', 'docs/tutorial.md'];

/** What some pages' examples must have written. The sums in moving.md are dvc-stage's. */
const outputs = {
  'docs/modules.md': {
    'out/bands.csv': /,band\n.*,30\n.*,70\n.*,50\n$/,
    'out/words.txt': /^admit\ntreat\ndischarge$/,
    'out/visits_rejected.csv': /\n3,.*costs more than 300/,
  },
  'docs/moving.md': { 'out/bills.csv': /,gross\n.*,144.6\n.*,96\n.*,372.3\n.*,114\n$/ },
  'docs/uk-health.md': { 'release/visits.csv': /^1,[0-9a-f]{64},/m },
  'docs/validation.md': { 'clean/visits.csv': /^4,/m, 'clean/visits_rejected.csv': /^id,.*,_errors\n$/ },
};

/** A folder in which stagerun is installed, with the files that the page takes for granted. */
function projectFor(page) {
  const folder = folderWith();
  mkdirSync(join(folder, 'node_modules/.bin'), { recursive: true });
  symlinkSync(resolve('.'), join(folder, 'node_modules/stagerun'));
  symlinkSync(cliPath, join(folder, 'node_modules/.bin/stagerun'));
  if (!startingEmpty.includes(page)) {
    cpSync('docs/sample', folder, { recursive: true });
    cpSync('examples/data', join(folder, 'data'), { recursive: true });
  }
  if (page === 'docs/dvc.md') cpSync('examples', folder, { recursive: true });
  return projectIn(folder);
}

test.each(handWritten)('the examples in %s work', async (page) => {
  vi.stubEnv('PSEUDONYM_KEY', 'a key of the test');
  onTestFinished(() => void vi.unstubAllEnvs());
  const blocks = blocksOf(page);
  expect(blocks.length * 2, 'a block needs an empty line before it').toBe(
    textOf(page).match(/^ *```/gm)?.length ?? 0,
  );
  const project = projectFor(page);
  for (const block of blocks) if (!block.file?.startsWith('src/')) await tryBlock(block, project);
  for (const [name, pattern] of Object.entries(outputs[page] ?? {}))
    expect(project.text(name)).toMatch(pattern);
});

onEachEngine('the step in docs/architecture.md', (frameOf) => {
  test('runs', async () => {
    const [[path, code]] = Object.entries(filesOf('docs/architecture.md'));
    const folder = folderWith({ 'step.ts': code.replaceAll("from '.", `from '${resolve(dirname(path))}/.`) });
    const { lowerCase } = await import(join(folder, 'step.ts'));
    const [result] = Object.values(
      await transform(lowerCase, lowerCase.example, frameOf({ ward: ['A', null] })),
    );
    expect(await columnsIn(result)).toEqual({ ward: ['a', null] });
  });
});

test('every command means the same to sh and to cmd.exe', () => {
  const blocks = pages.flatMap(blocksOf).filter(({ language }) => ['sh', 'console'].includes(language));
  const commands = blocks.flatMap(exchangesOf).map(({ command }) => command);
  const portable = /^(stagerun|npm|npx|node|git|dvc) ("[^"$%`\\]*"|[\w ./=:,@|<>-])*$/;
  expect(commands.filter((command) => !portable.test(command))).toEqual([]);
});

const proseOf = (page) => textOf(page).replace(/^```[\s\S]*?^```/gm, '');

/** As GitHub makes them. */
function anchorsOf(page) {
  return [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

function linksOf(page) {
  const links = proseOf(page)
    .replace(/`[^`\n]*`/g, '')
    .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g);
  return [...links].map(([, path, anchor]) => ({ path: path ? join(dirname(page), path) : page, anchor }));
}

test.each(pages)('the links in %s resolve', (page) => {
  const broken = linksOf(page).filter(
    ({ path, anchor }) => !existsSync(path) || (anchor !== undefined && !anchorsOf(path).includes(anchor)),
  );
  expect(broken).toEqual([]);
});

test('the README links to every page', () => {
  expect(linksOf('README.md').map(({ path }) => path)).toEqual(
    expect.arrayContaining(docs.map((name) => `docs/${name}`)),
  );
});

test('every npm script that a page names exists', () => {
  const named = pages.flatMap((page) => textOf(page).match(/(?<=npm run )[\w:]+/g) ?? []);
  expect(Object.keys(JSON.parse(textOf('package.json')).scripts)).toEqual(expect.arrayContaining(named));
});
