import { onInterrupt } from '../cleanup.js';
import type { Stage } from '../config/stage.js';
import type { Engine, EngineOptions, RemoteData } from '../engines/engine.js';
import { type EngineName, openEngine } from '../engines/engines.js';
import type { PlanColumns } from '../preflight/check-plan.js';
import { chosenThreads } from '../threads/count.js';
import { withUnchangedInputs } from './input-versions.js';

/** The check of a stage has made sure that its engine has one. */
export function remoteOf({ remote }: Engine): RemoteData {
  if (!remote) throw new Error('the engine has no cluster');
  return remote;
}

/** Gives `use` an engine, and closes it however that ends. Nothing that it wrote may be committed before then. */
export async function withEngine<Result>(
  name: EngineName,
  { memoryLimit, folder, spark }: Pick<Stage, 'memoryLimit' | 'folder' | 'spark'>,
  {
    versions,
    ...options
  }: Pick<EngineOptions, 'log' | 'observer' | 'dryRun'> & Pick<PlanColumns, 'versions'>,
  use: (engine: Engine) => Promise<Result>,
): Promise<Result> {
  // Throws for a wrong value, before a step can be blamed for it.
  chosenThreads();
  const engine = await openEngine[name]({ memoryLimit, folder, spark, ...options });
  const { close, stop } = engine;
  if (!close) return withUnchangedInputs(engine, use, versions);
  const stopListening = onInterrupt(close, stop);
  try {
    return await withUnchangedInputs(engine, use, versions);
  } finally {
    await stop?.();
    stopListening();
    close();
  }
}
