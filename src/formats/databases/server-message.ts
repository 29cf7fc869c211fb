import { MASK } from '../../messages.js';

/**
 * A database's message about a statement, which may quote any value that the statement met, even in a column that it
 * does not return. What stands in quotes is kept only if it is in `known`: the SQL, and names of tables and columns.
 */
export function serverMessage(message: string, known: string): string {
  const words = new Set(known.toLowerCase().match(/[\p{L}\p{N}_]+/gu));
  const isKnown = (text: string) =>
    (text.toLowerCase().match(/[\p{L}\p{N}_]+/gu) ?? []).every((word) => words.has(word));
  // A value may hold quotes itself, so all from the first that is not known to the last is masked.
  for (const { 0: quoted, index } of message.matchAll(/"[^"]*"?|(?<!\p{L})'[^']*'?|«[^»]*»?|»[^«]*«?/gu)) {
    if (isKnown(quoted)) continue;
    const rest = /["'«»]([^"'«»]*)$/.exec(message.slice(index + 1))?.[1] ?? '';
    return `${message.slice(0, index)}"${MASK}"${rest}`;
  }
  return message;
}
