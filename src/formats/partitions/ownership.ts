import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf } from '../../errors.js';
import { MASK } from '../../messages.js';
import { OUR_PART } from './names.js';

/** File managers leave these in any folder that they show. */
const LITTER = ['.DS_Store', 'Thumbs.db', 'desktop.ini'];

/** The hint for a folder that partitions may not replace, because it holds more than earlier ones of ours. */
export function hintIfNotOurs(folder: string): string | undefined {
  try {
    // The names of folders hold values, which may be sensitive.
    const stranger = strangerIn(folder)?.replace(/=[^/]*/g, `=${MASK}`);
    return (
      stranger &&
      `the folder is replaced as a whole, but stagerun did not write "${stranger}" in it; move that, or write to a folder of its own`
    );
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined;
    return 'the folder is replaced as a whole, but not all of it can be read; check its permissions';
  }
}

function strangerIn(folder: string): string | undefined {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const { name } = entry;
    if (entry.isDirectory() ? !name.includes('=') : !OUR_PART.test(name) && !LITTER.includes(name))
      return name;
    const inner = entry.isDirectory() && strangerIn(join(folder, name));
    if (inner) return `${name}/${inner}`;
  }
  return undefined;
}
