import type { AddCommand } from './command.js';

/** In the order of `--help`. */
export const commands: readonly AddCommand[] = [];
