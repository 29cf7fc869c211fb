// The one list of engines. Each is imported only when a stage asks for it.
import type { Engine, EngineOptions } from './engine.js';

export const ENGINE_NAMES = ['arquero', 'duckdb', 'spark'] as const;

export type EngineName = (typeof ENGINE_NAMES)[number];

export const DEFAULT_ENGINE: EngineName = 'arquero';
/** The engine whose SQL `explain` shows in place of the default one, which has none. */
export const EXPLAIN_ENGINE: EngineName = 'duckdb';

/** @internal Left out of the published declarations, which need only the names. */
export const openEngine: Readonly<Record<EngineName, (options: EngineOptions) => Promise<Engine>>> = {
  arquero: async () => (await import('./memory/engine.js')).memoryEngine,
  duckdb: async (options) => (await import('./duckdb/engine.js')).openDuckDb(options),
  spark: async (options) => (await import('./spark/engine.js')).openSpark(options),
};
