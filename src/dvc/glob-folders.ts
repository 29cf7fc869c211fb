// DVC has no globs. It notices a new matching file only if the stage depends on the folder.
import { isAbsolute, relative, resolve, sep } from 'node:path';
import type { Problem } from '../errors.js';
import type { StageFiles } from './stage-files.js';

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
  for (const { stage, inputs } of plans) {
    const holds = (folder: string, path: string) => {
      const way = relative(resolve(stage.folder, folder), resolve(stage.folder, path));
      return way.split(sep)[0] !== '..' && !isAbsolute(way);
    };
    const written = new Set(outputs.map((path) => resolve(stage.folder, path)));
    const read = new Set(inputs.map(({ path }) => resolve(stage.folder, path)));
    const globs = new Map(inputs.flatMap(({ glob }) => (glob ? [[glob.pattern, glob.folder] as const] : [])));
    for (const [pattern, folder] of globs) {
      const matches = inputs.filter(({ glob }) => glob?.pattern === pattern);
      // A new match can only come from a change to another stage, and that makes this entry out of date.
      if (matches.every(({ path }) => written.has(resolve(stage.folder, path)))) continue;
      const other = [...written].find(
        (path) => holds(folder, path) && !holds(path, folder) && !read.has(path),
      );
      if (!holds(folder, '.') && other === undefined) folders.add(folder);
      else {
        const reason =
          other === undefined || holds(folder, '.')
            ? 'the whole project'
            : `the output ${relative(stage.folder, other)}`;
        refused.set(
          folder,
          stage.locate({
            message: `DVC will not notice a new file that matches "${pattern}", because its folder holds ${reason}`,
            hint: 'give these inputs a folder of their own, or run "stagerun update-stage" after adding one',
            at: ['load', 'path'],
            mention: pattern,
          }),
        );
      }
    }
  }
  for (const folder of refused.keys()) folders.delete(folder);
  return { folders, warnings: [...refused.values()] };
}
