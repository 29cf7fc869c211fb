// Turns the entries of `write` into outputs.
import { resolve } from 'node:path';
import { formatOfFile, inEntry } from '../config/file-options.js';
import { foldCase } from '../config/letter-case.js';
import { normalise } from '../config/paths.js';
import { outputPath, type Stage, sheetNameOf, type Write } from '../config/stage.js';
import { isUrl } from '../config/urls.js';
import { attempt, configurationError, type Problem, rejectMistakes, under } from '../errors.js';
import { sheetNameMistakes } from '../formats/xlsx/sheet-names.js';
import { quoted } from '../messages.js';
import type { CustomWriter } from '../modules/custom-files.js';
import { toList } from '../yaml/option.js';
import { destinationFor } from './destinations.js';
import { byFile, type Output } from './plan.js';
import type { TableKeys } from './table-keys.js';

/** `writers` has the user's function for each entry that names one. */
export function planOutputs(
  { writes, folder }: Stage,
  tables: TableKeys,
  writers: ReadonlyMap<Write, CustomWriter | undefined>,
): Output[] {
  const problems: Problem[] = [];
  const outputs = writes.flatMap(
    (write) =>
      attempt(problems, () =>
        keysFor(write, tables).map((key) => outputOf(write, key, folder, writers.get(write))),
      ) ?? [],
  );
  rejectMistakes([...problems, ...byFile(outputs).flatMap(mistakesInSheets)]);
  const lost = tables.rejected.find((key) => !outputs.some((output) => output.key === key));
  if (lost === undefined) return outputs;
  const goes = `quarantined rows go to the table "${lost}"`;
  throw writes.length === 0
    ? configurationError(`${goes}, but the stage has no "write"`, {
        hint: 'add "write", with ${key} in its path',
        mention: 'quarantine',
      })
    : configurationError(`${goes}, but no entry of "write" selects it`, {
        hint: `add one with include: ${lost}`,
        at: ['write'],
      });
}

function keysFor(write: Write, tables: TableKeys): string[] {
  const { at } = write;
  const keys = tables.written(write);
  if (keys.length === 0)
    throw configurationError('"write" selects no table', { hint: 'fix its "include" or "exclude"', at });
  if (keys.length === 1 || write.hasKey) return keys;
  if (write.database) {
    throw configurationError(`the tables ${quoted(keys)} would all have one receipt`, {
      hint: 'put ${key} in "table" and in "receipt", or give each table an entry of its own, with "include"',
      at: [...at, 'receipt'],
    });
  }
  const ways = [
    'put ${key} in the path',
    ...(/\.xlsx$/i.test(outputPath(write, '')) && !write.importFrom
      ? ['add sheet_name: $(key) for a sheet each']
      : []),
    ...(at.length === 1 && tables.rejected.length > 0 ? [] : ['choose one table with "include" in "write"']),
  ];
  throw configurationError(`the tables ${quoted(keys)} would all be written to one file`, {
    hint: ways.join(', or '),
    at: [...at, 'path'],
  });
}

function outputOf(write: Write, key: string, folder: string, writer: CustomWriter | undefined): Output {
  const { at, options } = write;
  const name = normalise(outputPath(write, key));
  const custom = { key, at, name, path: resolve(folder, name), format: 'custom', options, writer };
  if (write.importFrom) return custom;
  if (write.database)
    return { ...custom, format: 'receipt', destination: destinationFor(key, write.database, at) };
  const file = { ...custom, format: inEntry(at, () => formatOfFile('write', write, name)).name };
  const output = isUrl(name) ? atUrl(file) : file;
  const sheet = sheetNameOf(write, key);
  if (sheet !== undefined) return { ...output, sheet, options: { ...options, sheet_name: sheet } };
  const partitionColumns = [...new Set(toList(options.partition_cols).map(String))];
  return Array.isArray(options.partition_cols) || partitionColumns.length > 0
    ? { ...output, partitionColumns }
    : output;
}

function atUrl(output: Output): Output {
  if (/^(?:parquet|csv|tsv)$/.test(output.format) && !/\.gz$/i.test(output.name))
    return { ...output, path: output.name, isUrl: true };
  throw configurationError(`only Parquet and plain CSV can be written to a URL, so "${output.name}" cannot`, {
    hint: 'write one of those; or write a local file, and send it with "dvc push"',
    at: [...output.at, 'path'],
  });
}

function mistakesInSheets(outputs: readonly Output[]): Problem[] {
  const taken = new Map<string, string>();
  return outputs.flatMap(({ sheet, key, name, at }) => {
    if (sheet === undefined) return [];
    const other = taken.get(foldCase(sheet));
    taken.set(foldCase(sheet), key);
    if (other === undefined) return sheetNameMistakes(sheet).map((problem) => under(at, problem));
    return {
      message: `the tables ${quoted([other, key])} would both be the sheet "${sheet}" of "${name}"`,
      hint: 'give each its own name; Excel ignores letter case',
      at: [...at, 'sheet_name'],
    };
  });
}
