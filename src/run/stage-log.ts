import type { Stage } from '../config/stage.js';
import type { Log } from '../log.js';

/** Starts each line with the name of the stage. */
export function stageLog(log: Log, { label }: Pick<Stage, 'label'>): Log {
  return {
    debug: (message) => log.debug(message),
    info: (message) => log.info(`[${label}] ${message}`),
    warn: (problem) => log.warn(problem),
    progress: (task, fraction) => log.progress(task, fraction),
  };
}
