import type { Stage } from '../config/stage.js';

export interface StageFiles {
  readonly stage: Stage;
  readonly inputs: readonly { path: string; key?: string; glob?: { pattern: string; folder: string } }[];
  readonly dependencies: readonly string[];
  readonly outputs: readonly { path: string; key?: string }[];
}
