// The folders that contenders run in, under bench/.data. Data is made once; code and stages are copied each time.
import { cpSync, existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { dvc, dvcStage, python, root, runIn, stagerun, workspace } from './tools.js';

const sources = join(import.meta.dirname, 'contenders');

export function ensureData(name, rows) {
  const folder = join(workspace, String(rows), 'data');
  const generator = join(import.meta.dirname, 'generate.py');
  const stamp = join(folder, `${name}.made-by`);
  if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== readFileSync(generator, 'utf8')) {
    mkdirSync(folder, { recursive: true });
    runIn(folder, python, generator, name, String(rows));
    cpSync(generator, stamp);
  }
  return folder;
}

export function project(source, rows, name = source) {
  const folder = join(workspace, String(rows), name);
  cpSync(join(sources, source), folder, { recursive: true });
  return folder;
}

/** Our stages, with the function that dvc-stage calls. */
export function pythonProject(rows) {
  const folder = project('stagerun', rows, 'python');
  cpSync(join(sources, 'dvc-stage/steps.py'), join(folder, 'steps.py'));
  const params = join(folder, 'params.yaml');
  writeFileSync(params, readFileSync(params, 'utf8').replace('steps.addPriority', './steps.py#add_priority'));
  return folder;
}

/** dvc-stage runs only in a DVC project whose dvc.yaml is up to date. */
export function dvcStageProject(stage, rows) {
  const folder = project('dvc-stage', rows);
  cpSync(join(root, 'examples/data/beds.csv'), join(folder, 'beds.csv'));
  if (!existsSync(join(folder, '.dvc'))) runIn(folder, dvc, 'init', '--no-scm');
  writeFileSync(
    join(folder, 'dvc.yaml'),
    stringify({ stages: { [stage]: { cmd: `dvc-stage run ${stage}` } } }),
  );
  runIn(folder, dvcStage, 'update-all', '-y');
  return folder;
}

export function examplesProject() {
  const folder = join(workspace, 'examples');
  cpSync(join(root, 'examples'), folder, { recursive: true });
  return folder;
}

/** Ten chains of five stages, each from its own name for the visits file, and their dvc.yaml. */
export function fiftyStagesProject(rows) {
  const visits = join(ensureData('visits', rows), 'visits.csv');
  const folder = join(workspace, String(rows), 'fifty-stages');
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  const chain = readFileSync(join(import.meta.dirname, 'chain.yaml'), 'utf8');
  const sites = Array.from({ length: 10 }, (_, index) => `site${index}`);
  for (const site of sites) linkSync(visits, join(folder, `${site}.csv`));
  writeFileSync(join(folder, 'params.yaml'), sites.map((site) => chain.replaceAll('SITE', site)).join('\n'));
  runIn(folder, ...stagerun, 'update-all', '-y');
  runIn(folder, dvc, 'init', '--no-scm');
  return folder;
}
