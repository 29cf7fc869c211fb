import { dirname } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { nameIn } from '../config/paths.js';
import { findAbove } from '../yaml/find-above.js';

const SCHEMA = 'schemas/params.schema.json';

/** The comment that gives an editor the schema. The copy in node_modules is preferred, as its path can be shared. */
export function editorSchemaLine(folder: string): string | undefined {
  const local = findAbove(folder, `node_modules/stagerun/${SCHEMA}`);
  const own = findAbove(dirname(fileURLToPath(import.meta.url)), SCHEMA);
  const address = local ? nameIn(folder, local) : own && pathToFileURL(own).href;
  return address && `# yaml-language-server: $schema=${address}`;
}
