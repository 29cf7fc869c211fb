// Zip files as inputs. A member is unpacked as it is read, and never to the disk.
import { isUtf8 } from 'node:buffer';
import { runError } from '../../errors.js';
import { BinaryFile } from '../binary-file.js';
import { Damage } from '../damage.js';
import type { DataFile, Member } from '../format.js';
import { checkUncompressedSize } from '../limits.js';
import { DEFLATED, STORED, unzip, type ZipMember, zipEntries } from './zip.js';

type Archive = Pick<DataFile, 'path' | 'name'>;

/** The files that `choose` picks, by their paths in the archive. The limit on unpacked size holds for them together. */
export function membersOf(
  archive: Archive,
  choose: (paths: string[]) => string[],
): Promise<(readonly [path: string, member: Member])[]> {
  const file = { ...archive, format: 'zip', options: {} };
  return BinaryFile.reading(file, 'zip', async (input) => {
    const entries = new Map<string, ZipMember>();
    for (const entry of await zipEntries(input)) {
      const path = (await decoded(entry.name)).replaceAll('\\', '/').replace(/^(?:\.?\/)+/, '');
      if (path === '' || path.endsWith('/')) continue;
      if (entries.has(path)) throw new Damage('two parts have one name');
      entries.set(path, entry);
    }
    let total = 0;
    return choose([...entries.keys()]).flatMap((path) => {
      const entry = entries.get(path);
      if (!entry) return [];
      checkReadable(entry, `"${path}" in "${archive.name}"`);
      total += entry.size;
      checkUncompressedSize(archive.name, total, input.size);
      return [[path, { size: entry.size, chunks: () => unpacked(file, entry) }] as const];
    });
  });
}

/** Many programs write UTF-8 without saying so. Windows writes its old code page. */
async function decoded(name: Buffer): Promise<string> {
  return isUtf8(name) ? name.toString() : (await import('iconv-lite')).default.decode(name, 'cp850');
}

function checkReadable({ isEncrypted, method }: ZipMember, what: string): void {
  if (!isEncrypted && (method === STORED || method === DEFLATED)) return;
  const fault = isEncrypted ? 'has a password' : 'is compressed by another method than Deflate';
  throw runError(`${what} ${fault}`, { hint: 'extract it, and load that file' });
}

async function* unpacked(file: DataFile, entry: ZipMember): AsyncGenerator<Buffer> {
  const input = await BinaryFile.open(file, 'zip');
  try {
    yield* unzip(input, entry);
  } catch (error) {
    throw input.blamed(error);
  } finally {
    input.close();
  }
}
