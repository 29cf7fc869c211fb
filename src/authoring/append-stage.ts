import { appendFileSync, existsSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { configurationError, problemsOf } from '../errors.js';
import { writeAtomically } from '../run/staging.js';
import { writeError } from '../run/write-errors.js';
import { childOf } from '../yaml/mapping.js';
import { readTextFile, utf16OrderOf } from '../yaml/text-file.js';
import { parseYaml } from '../yaml/yaml-file.js';
import { editorSchemaLine } from './editor-schema.js';

/** Adds lines to the end of a params file, in its encoding and with its line ends, or starts one. */
export async function appendStage(file: string, stage: readonly string[]): Promise<void> {
  const exists = existsSync(file);
  const before = exists ? readTextFile(file, file).text : '';
  const schemaLine = before.includes('yaml-language-server:')
    ? undefined
    : editorSchemaLine(dirname(resolve(file)));
  const added = additionTo(before, schemaLine ? [schemaLine, ...stage] : stage, file);
  if (!exists) return writeAtomically(file, async (path) => writeFileSync(path, added));
  const bytes = readFileSync(file);
  const order = utf16OrderOf(bytes);
  const encoded = Buffer.from(added, order ? 'utf16le' : 'utf8');
  try {
    appendFileSync(file, order === 'utf-16be' ? encoded.swap16() : encoded);
  } catch (error) {
    if (readFileSync(file).length > bytes.length) truncateSync(file, bytes.length);
    throw writeError(error, file);
  }
}

function additionTo(before: string, lines: readonly string[], file: string): string {
  const [lineEnd = '\n'] = /\r\n?|\n/.exec(before) ?? [];
  const [, indent = ''] = /^( *)(?!---)[^\s#%]/m.exec(before) ?? [];
  const text = lines.map((line) => indent + line + lineEnd).join('');
  const ending = /(?:^|[\r\n])$/.test(before) ? '' : lineEnd;
  // A blank line could join a block of text that ends the file.
  const added = [ending + (before === '' ? '' : lineEnd) + text, ending + text].find((candidate) =>
    onlyAddsKey(before, before + candidate, file),
  );
  if (added !== undefined) return added;
  throw configurationError(`a stage cannot be added to the end of ${file} without changing what it says`, {
    hint: 'write its top level with no { } around it and no "..." after it, or name a new file with --params',
  });
}

function onlyAddsKey(before: string, after: string, file: string): boolean {
  const old = Object.entries(parseYaml(before, file).value ?? {});
  try {
    const { value } = parseYaml(after, file);
    return (
      Object.keys(value ?? {}).length === old.length + 1 &&
      old.every(([key, was]) => isDeepStrictEqual(childOf(value, key), was))
    );
  } catch (error) {
    problemsOf(error);
    return false;
  }
}
