import { Modules } from '../../src/modules/modules.js';
import { folderWith } from './folder.js';

export function modulesWith(files: Record<string, string>) {
  const folder = folderWith(files);
  return { folder, modules: new Modules(folder, () => import('../../src/index.js')) };
}
