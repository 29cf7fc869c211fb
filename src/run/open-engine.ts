import type { Stage } from '../config/stage.js';
import type { Engine, EngineOptions } from '../engines/engine.js';
import { type EngineName, openEngine } from '../engines/engines.js';
import { onInterrupt } from './cleanup.js';

/** Gives `use` an engine, and closes it however that ends. */
export async function withEngine<Result>(
  name: EngineName,
  { memoryLimit, folder }: Pick<Stage, 'memoryLimit' | 'folder'>,
  options: Pick<EngineOptions, 'log' | 'observer' | 'dryRun'>,
  use: (engine: Engine) => Promise<Result>,
): Promise<Result> {
  const engine = await openEngine[name]({ memoryLimit, folder, ...options });
  const { close } = engine;
  if (!close) return use(engine);
  const stopListening = onInterrupt(close);
  try {
    return await use(engine);
  } finally {
    stopListening();
    close();
  }
}
