import type { Engine } from '../engines/engine.js';
import { changedInput, fileVersion } from '../formats/file-version.js';
import type { DataFile } from '../formats/format.js';

/**
 * Gives `use` an engine on which a file that changes while it is still being read is an error. That error comes before
 * any other, which the change may have caused. `versions` has, by path, those of files whose columns were read earlier.
 */
export async function withUnchangedInputs<Result>(
  engine: Engine,
  use: (engine: Engine) => Promise<Result>,
  versions: ReadonlyMap<string, string> = new Map(),
): Promise<Result> {
  const first = new Map(versions);
  const stillRead: DataFile[] = [];
  function rejectChange({ name, path }: DataFile): void {
    if (fileVersion(path) !== first.get(path)) throw changedInput(name);
  }
  const load: Engine['load'] = async (file, context) => {
    if (!first.has(file.path)) first.set(file.path, fileVersion(file.path));
    const loaded = await engine.load(file, context).finally(() => rejectChange(file));
    if (loaded.readsAgain) stillRead.push(file);
    return loaded;
  };
  const loadAlike: Engine['loadAlike'] = async (files, context) => {
    for (const { path } of files) if (!first.has(path)) first.set(path, fileVersion(path));
    const loaded = await engine.loadAlike?.(files, context);
    for (const file of loaded ? files : []) stillRead.push(file);
    return loaded;
  };
  const result = await use({ ...engine, load, loadAlike: engine.loadAlike && loadAlike }).finally(() =>
    stillRead.forEach(rejectChange),
  );
  await engine.remote?.rejectChanges();
  return result;
}
