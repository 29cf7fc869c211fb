// DVC has no globs. It notices a new matching file only if the stage depends on the folder.
import { resolve } from 'node:path';
import { pathKey } from '../config/letter-case.js';
import { canonical, isWithin } from '../config/paths.js';
import type { Problem } from '../errors.js';
import type { StageFiles } from './stage-files.js';
import { whyUnhashed } from './unhashed-files.js';

/**
 * The folders that can stand in for the matches of a stage's globs. One that also receives other outputs cannot:
 * the stage would rerun for ever, or the pipeline would have a cycle. `outputs` are those of all stages.
 */
export function globFolders(
  plans: readonly StageFiles[],
  outputs: readonly string[],
): { folders: Set<string>; warnings: Problem[] } {
  const folders = new Set<string>();
  const refused = new Map<string, Problem>();
  for (const files of plans) {
    const { stage, inputs } = files;
    const absolute = (path: string) => pathKey(resolve(stage.folder, path));
    const written = new Map(outputs.map((name) => [absolute(name), name]));
    const read = new Set(inputs.map(({ path }) => absolute(path)));
    const whyNot = (folder: string) => {
      const top = absolute(folder);
      if (isWithin(stage.folder, top)) return 'its folder holds the whole project';
      const other = [...written].find(([path]) => path !== top && isWithin(path, top) && !read.has(path));
      return other
        ? `its folder holds the output ${canonical(stage.folder, other[1])}`
        : whyUnhashed(files, folder);
    };
    const globs = new Map(inputs.flatMap(({ glob }) => (glob ? [[glob.pattern, glob] as const] : [])));
    for (const [pattern, { folder, at }] of globs) {
      const matches = inputs.filter(({ glob }) => glob?.pattern === pattern);
      // A new match can only come from a change to another stage, and that makes this entry out of date.
      if (matches.every(({ path }) => written.has(absolute(path)))) continue;
      const reason = whyNot(folder);
      if (reason === undefined) folders.add(folder);
      else {
        refused.set(
          folder,
          stage.locate({
            message: `DVC will not notice a new file that matches "${pattern}", because ${reason}`,
            hint: 'give these inputs a folder of their own, or run "stagerun update-stage" after adding one',
            at: [...at, 'path'],
            mention: pattern,
          }),
        );
      }
    }
  }
  for (const folder of refused.keys()) folders.delete(folder);
  return { folders, warnings: [...refused.values()] };
}
