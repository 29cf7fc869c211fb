import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeStaleEntry } from '../../src/dvc/stale.js';
import { configText, proposeUpdate } from '../../src/dvc/update.js';
import { silentLog } from '../../src/log.js';
import { openPlanner } from '../../src/run/open-planner.js';
import { parseYaml } from '../../src/yaml/yaml-file.js';
import { folderWith, textIn, writeFiles } from '../support/folder.js';

export function pipelineWith(files: Record<string, string>, paramsName = 'params.yaml') {
  const folder = folderWith({ 'in/a.csv': 'x\n1\n', 'in/b.csv': 'x\n2\n', ...files });
  const planner = () => openPlanner(join(folder, paramsName), async () => ({}));
  const warnings: string[] = [];
  const log = { ...silentLog, warn: ({ message }) => warnings.push(message) };
  const dvcText = () => (existsSync(join(folder, 'dvc.yaml')) ? textIn(folder, 'dvc.yaml') : '');
  return {
    folder,
    warnings,
    dvcText,
    write: (more) => writeFiles(folder, more),
    edit: (name, from, to) => writeFiles(folder, { [name]: textIn(folder, name).replace(from, () => to) }),
    entries: async (stage = 's') => parseYaml(await configText(planner(), stage, log), 'stdout').value.stages,
    async update(stage?: string) {
      const { path, after } = await proposeUpdate(planner(), stage, log);
      writeFileSync(path, after);
      return parseYaml(after, 'dvc.yaml').value.stages;
    },
    /** The lines that say how the entry is out of date. */
    async differences(stage = 's') {
      const opened = planner();
      const { plans } = await opened.plan(stage);
      return describeStaleEntry(opened.params, plans)?.message.split('\n  ').slice(1) ?? [];
    },
  };
}
