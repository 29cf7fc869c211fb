import { Modules } from '../../src/plan/modules/modules.js';
import { folderWith } from './folder.js';

export function modulesWith(files: Record<string, string>) {
  const folder = folderWith(files);
  return { folder, modules: new Modules(folder, () => import('../../src/index.js')) };
}

/** The first problem of the error that an action must end in. */
export async function problemOf(action: () => unknown) {
  try {
    await action();
  } catch (error) {
    if (!error.problems) throw error;
    return { kind: error.kind, ...error.problems[0] };
  }
  throw new Error('there was no error');
}
