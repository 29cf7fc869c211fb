import type { DataFile, ReadContext } from '../formats/format.js';
import type { LineFinder } from '../frame/origins.js';
import type { Executor, Relation } from '../frame/relation.js';

/** Holds a stage's tables from the first read to the last write. */
export interface Engine extends Executor {
  load(file: DataFile, context: ReadContext): Promise<{ relation: Relation; findLines: LineFinder }>;
  write(file: DataFile, relation: Relation): Promise<void>;
  /** Frees everything, temporary files too. Synchronous, so that it can run as the process ends. */
  close(): void;
}
