// How each kind of fenced block in the manual is tried. A block of no known kind fails.
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect } from 'vitest';
import { parse, stringify } from 'yaml';
import { validate } from '../../src/index.js';
import { stagerun } from './cli.js';
import { writeFiles } from './folder.js';
import { exchangesOf, expectExchange, followLead, save } from './manual.js';
import { lines } from './problems.js';

/** These need more than Node, or the whole checkout. The interop tests run the README's and the tutorial's. */
const OTHER_PROGRAMS = /^(git|dvc|npm) /;

const STAGE = { load: { path: 'visits.csv' }, write: { path: 'out/${key}.csv' } };

const ways = {
  sh: tryCommands,
  console: tryCommands,
  yaml: tryYaml,
  json: tryJson,
  sql: trySql,
  // Diagrams, excerpts of output, and other tools' code.
  '': () => {},
  text: () => {},
  python: () => {},
};

export async function tryBlock(block, project) {
  followLead(block, project.folder);
  if (block.shows) return;
  if (block.file === 'main.ts') return tryProgram(block, project);
  if (block.file) return save(block, project.folder);
  if (!ways[block.language]) throw new Error(`nothing tries this block:\n${block.text}`);
  await ways[block.language](block, project);
}

function tryCommands(block, { folder }) {
  const PATH = [join(folder, 'node_modules/.bin'), dirname(process.execPath), process.env.PATH].join(
    delimiter,
  );
  for (const exchange of exchangesOf(block)) {
    if (!OTHER_PROGRAMS.test(exchange.command)) expectExchange(exchange, folder, { ...process.env, PATH });
  }
}

/** It must print what the comments after its calls of console.log say. */
function tryProgram({ text }, { folder }) {
  writeFiles(folder, { 'main.mjs': text });
  const shown = [...text.matchAll(/console\.log\(.*; \/\/ (.*)/g)].map(([, line]) => line);
  expectExchange({ command: `"${process.execPath}" main.mjs`, shown }, folder, process.env);
}

async function tryYaml({ text }, project) {
  const value = parse(text);
  if (value === null)
    return expect(existsSync(join(project.folder, text.trim().split('$schema=')[1]))).toBe(true);
  if (Array.isArray(value)) return trySteps(text, project);
  if (value.stages) return expectEntry(value, project);
  if (value.columns) return trySchema(text);
  if (value.stagerun) return runAll(stringify({ ...value, s: STAGE }), project);
  if (value.transformations || value.validations)
    return runAll(stringify({ s: { ...STAGE, ...value } }), project);
  await runAll(text, project);
}

async function runAll(params, project) {
  writeFiles(project.folder, { 'params.yaml': params });
  const stages = Object.entries(parse(params)).filter(([, value]) => value?.load);
  expect(stages.length, params).toBeGreaterThan(0);
  expect(lines((await project.check()).errors), params).toEqual([]);
  for (const [name] of stages) await project.run(name);
}

/** Steps that "# or" parts must give the same table. */
async function trySteps(text, project) {
  const outputs = new Set();
  for (const steps of text.split('# or\n')) {
    await runAll(stringify({ s: { ...STAGE, transformations: parse(steps) } }), project);
    if (steps !== text) outputs.add(project.text('out/visits.csv'));
  }
  expect(outputs.size).toBeLessThan(2);
}

/** A schema with a mistake throws. A sound one finds its columns missing from another table. */
async function trySchema(text) {
  const { columns } = parse(text);
  const { checks } = await validate([{ other: 1 }], parse(text));
  const missing = checks.filter(({ status }) => status === 'failed').map(({ column }) => column);
  expect(missing).toEqual(Object.keys(columns));
}

function expectEntry(shown, { folder }) {
  const { stdout } = stagerun(folder, ['get-config', ...Object.keys(shown.stages)]);
  expect(parse(stdout)).toEqual(shown);
}

async function tryJson({ text }, project) {
  const shown = JSON.parse(text);
  if (shown.diagnostics) {
    const filter = { id: 'filter', criteria: 'd => d.agee > 0' };
    writeFiles(project.folder, {
      'params.yaml': stringify({ visits: { ...STAGE, transformations: [filter] } }),
    });
    const placed = { ...shown.diagnostics[0], line: expect.any(Number), column: expect.any(Number) };
    const { stdout } = stagerun(project.folder, ['check', '--json']);
    return expect(JSON.parse(stdout)).toEqual({ ...shown, diagnostics: [placed] });
  }
  writeFiles(project.folder, { 'fit.json': text });
  await trySteps('- {id: column_transformer_transform, load_from_file: fit.json}', project);
}

/** What `explain` prints for the page's stage, whatever the numbers in the names. */
function trySql({ text }, { folder }) {
  const [stage] = Object.keys(parse(readFileSync(join(folder, 'params.yaml'), 'utf8')));
  const unnumbered = (sql) => sql.replace(/_\d+/g, '');
  expect(unnumbered(stagerun(folder, ['explain', stage]).stdout)).toContain(unnumbered(text));
}
