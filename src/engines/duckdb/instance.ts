import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type Bindings from '@duckdb/node-bindings';
import { messageOf, runError } from '../../errors.js';
import { systemBytes } from '../../frame/table/memory.js';
import {
  makeTemporaryFolder,
  removeAbandonedFolders,
  removeTemporaryFolder,
} from '../../temporary-folder.js';
import { chosenThreads, usableCores } from '../../threads/count.js';
import type { EngineOptions } from '../engine.js';
import { DISABLED_OPTIMISERS } from './optimiser.js';

export interface Settings extends Pick<EngineOptions, 'memoryLimit' | 'folder'> {
  readonly threads?: number;
}

/** A database in memory, which spills to a temporary folder. */
export interface Instance {
  readonly duckdb: typeof Bindings;
  readonly database: Bindings.Database;
  readonly folder: string;
}

/** The least that DuckDB's documentation allows. */
const BYTES_PER_THREAD = 125e6;

export async function openInstance({
  folder: parent,
  memoryLimit,
  threads = threadsFor(memoryLimit),
}: Settings): Promise<Instance> {
  const duckdb = await importBindings();
  const folder = temporaryFolderIn(parent);
  try {
    const config = duckdb.create_config();
    const settings = {
      autoinstall_known_extensions: 'false',
      autoload_known_extensions: 'false',
      allow_community_extensions: 'false',
      temp_directory: join(folder, 'spill'),
      threads: String(threads),
      disabled_optimizers: DISABLED_OPTIMISERS.join(),
      max_expression_depth: '10000',
      ...(memoryLimit && { memory_limit: memoryLimit }),
    };
    for (const [name, value] of Object.entries(settings)) duckdb.set_config(config, name, value);
    return { duckdb, database: await duckdb.open(':memory:', config), folder };
  } catch (error) {
    removeTemporaryFolder(folder);
    throw runError(`DuckDB could not start: ${messageOf(error)}`, {
      hint: '"memory_limit" is a size such as 1GB',
    });
  }
}

/** One for each core, as far as the memory goes. With too many, DuckDB fails where it would have spilled. */
export function threadsFor(memoryLimit?: string, cores = chosenThreads() ?? usableCores()): number {
  const [, size, unit = ''] = /^([\d.]+) ?([KMGT])/.exec(memoryLimit?.toUpperCase() ?? '') ?? [];
  const bytes = size ? Number(size) * 1000 ** ('KMGT'.indexOf(unit) + 1) : 0.8 * systemBytes();
  return Math.max(1, Math.min(cores, Math.floor(bytes / BYTES_PER_THREAD)));
}

function temporaryFolderIn(parent = tmpdir()): string {
  removeAbandonedFolders(parent);
  try {
    return makeTemporaryFolder(parent);
  } catch (error) {
    if (parent !== tmpdir()) return temporaryFolderIn();
    throw runError(`cannot make a temporary folder for DuckDB: ${messageOf(error)}`, {
      hint: `set ${process.platform === 'win32' ? 'TEMP' : 'TMPDIR'} to a folder that may be written to`,
    });
  }
}

async function importBindings(): Promise<typeof Bindings> {
  try {
    return (await import('@duckdb/node-bindings')).default;
  } catch {
    throw runError(
      `"engine: duckdb" needs DuckDB, which is not installed for ${process.platform} on ${process.arch}`,
      {
        hint: 'install stagerun again without --omit=optional, or use the default engine',
      },
    );
  }
}
