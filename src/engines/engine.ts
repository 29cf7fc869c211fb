import type { DataFile, ReadContext } from '../formats/format.js';
import type { LineFinder } from '../frame/origins.js';
import type { Executor, Relation } from '../frame/relation.js';

export interface Loaded {
  readonly relation: Relation;
  readonly findLines: LineFinder;
}

/** Holds a stage's tables from the first read to the last write. */
export interface Engine extends Executor {
  load(file: DataFile, context: ReadContext): Promise<Loaded>;
  write(file: DataFile, relation: Relation): Promise<void>;
  /** Frees everything, temporary files too. Synchronous, so that it can run as the process ends. */
  close(): void;
}
