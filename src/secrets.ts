// How code below `gate/` tells the gate what must never be shown. A reader is far from whatever prints its messages.
import { AsyncLocalStorage } from 'node:async_hooks';

export interface SecretKeeper {
  /** From now on, strikes this text, such as a password, out of everything. */
  hide(secret: string): void;
  /** Another program's words, of which only those of `source` are kept if the stage has sensitive columns. */
  withheld(text: string, source?: string): string;
  /** Hears of a row that was taken for a header by a guess. If it is data, its cells are somebody's values. */
  noteHeader(cells: readonly string[], looksLikeRow: boolean): void;
}

/** Holds the gate of the command, or of the call to the library, that is under way. */
export const secrets = new AsyncLocalStorage<SecretKeeper>();
