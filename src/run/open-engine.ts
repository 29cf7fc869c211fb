import type { EngineName, Stage } from '../config/stage.js';
import type { Engine } from '../engines/engine.js';
import type { Observer } from '../engines/sql/session.js';
import type { Log } from '../log.js';
import { onInterrupt } from './cleanup.js';

/** Gives `use` an engine, and closes it however that ends. DuckDB writes no files while it has an `observer`. */
export async function withEngine<Result>(
  name: EngineName,
  { memoryLimit, folder }: Pick<Stage, 'memoryLimit' | 'folder'>,
  log: Log,
  use: (engine: Engine) => Promise<Result>,
  observer?: Observer,
): Promise<Result> {
  if (name === 'arquero') return use((await import('../engines/memory/engine.js')).memoryEngine);
  const { openDuckDb } = await import('../engines/duckdb/engine.js');
  const engine = await openDuckDb({ memoryLimit, log, folder, observer, dryRun: observer !== undefined });
  const stopListening = onInterrupt(() => engine.close());
  try {
    return await use(engine);
  } finally {
    stopListening();
    engine.close();
  }
}
