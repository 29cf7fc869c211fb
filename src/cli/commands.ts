import type { AddCommand } from './command.js';
import { addNhs } from './commands/nhs.js';

/** In the order of `--help`. */
export const commands: readonly AddCommand[] = [addNhs];
