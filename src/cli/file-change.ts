// Shows a change to one of the user's files, asks about it, and makes it.
import { existsSync, realpathSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { createInterface } from 'node:readline';
import { structuredPatch } from 'diff';
import type { FileChange } from '../dvc/update.js';
import { runError } from '../errors.js';
import { writeAtomically } from '../run/staging.js';
import { readTextFile } from '../yaml/text-file.js';
import { coloursFor, printable } from './colours.js';

export function diffText({ name, before, after }: FileChange): string {
  const colours = coloursFor(process.stdout);
  const { hunks } = structuredPatch(name, name, before, after, '', '', { context: 3, stripTrailingCr: true });
  const paint = (line: string) =>
    line[0] === '+' ? colours.green(line) : line[0] === '-' ? colours.red(line) : line;
  const lines = hunks.flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
    colours.cyan(`@@ -${oldLines === 0 ? oldStart - 1 : oldStart},${oldLines} +${newStart},${newLines} @@`),
    ...lines.map((line) => paint(printable(line))),
  ]);
  return [`--- ${name}`, `+++ ${name}`, ...lines, ''].join('\n');
}

/** Only "y" or "yes" agrees. The end of the input does not. */
export async function confirm(question: string): Promise<boolean> {
  process.stderr.write(`${question} [y/N] `);
  const lines = createInterface({ input: process.stdin });
  try {
    for await (const line of lines) return /^y(es)?$/i.test(line.trim());
    process.stderr.write('\n');
    return false;
  } finally {
    lines.close();
  }
}

/** Replaces the file atomically, through a link and with its permissions. */
export async function applyChange({ path, name, before, after }: FileChange): Promise<void> {
  const exists = existsSync(path);
  if ((exists ? readTextFile(path, name).text : '') !== before) {
    throw runError(`${name} was changed by something else meanwhile`, { hint: 'run the command again' });
  }
  const target = exists ? realpathSync(path) : path;
  await writeAtomically(
    basename(target),
    async (temporary) => writeFileSync(temporary, after),
    dirname(target),
  );
}
