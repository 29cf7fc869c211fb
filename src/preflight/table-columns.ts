// The columns of a loaded table, from its files as they are, or as earlier stages will write them.
import { existsSync } from 'node:fs';
import { posix, relative, sep } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { globMatcher, isFolder, isWithin, nameIn } from '../config/paths.js';
import { problemsOf } from '../errors.js';
import { formatOfPath } from '../formats/formats.js';
import { loadedFields } from '../formats/loaded-columns.js';
import { needsStacking, optionsOfPart, type Part, stackedLayout } from '../formats/stack/options.js';
import { compareText } from '../frame/expression/order.js';
import type { Field } from '../frame/expression/types.js';
import { comingSheets, isHidden, partAt, partsOf, sheetPart } from '../plan/parts.js';
import { type Input, nameOfInputs, type Output } from '../plan/plan.js';
import type { ProblemCollector } from '../plan/problem-collector.js';
import { groupedBy } from '../yaml/mapping.js';
import { columnsAsWritten, columnsOnDisk, knownColumnsOf } from './input-columns.js';
import { type KnownColumns, mayHaveAny } from './known-columns.js';

/** An output of an earlier stage, with the columns of its table. */
export interface ComingFile {
  readonly output: Output;
  readonly columns: KnownColumns;
}

export interface Surroundings {
  readonly collector: ProblemCollector;
  /** The outputs that are the input, hold it or lie in it. Undefined if something else is written there too. */
  coming(input: Input): Promise<ComingFile[] | undefined>;
  isSensitive(column: string): boolean;
}

interface Source {
  readonly part: Part;
  readonly coming?: ComingFile;
}

/** `inputs` are those of one table. */
export async function columnsOfTable(
  inputs: readonly [Input, ...Input[]],
  around: Surroundings,
): Promise<KnownColumns> {
  const [first] = inputs;
  if (first.load.importFrom !== undefined) return {};
  const { at, sourceColumn } = first.load;
  const place = { collector: around.collector, at, key: first.keys[0] ?? '' };
  const found: (Source[] | undefined)[] = [];
  try {
    for (const input of inputs) found.push(await sourcesOf(input, around));
  } catch (error) {
    around.collector.noteForInput(first.load, problemsOf(error));
    return {};
  }
  const sources = found.flatMap((each) => each ?? []);
  const parts = sources.map(({ part }) => part);
  const isPart = inputs.length > 1 || needsStacking(parts, sourceColumn);
  const known: KnownColumns[] = [];
  for (const { part, coming } of sources) {
    const file = isPart ? { ...part, options: optionsOfPart(part) } : part;
    const own = { ...place, isPart };
    known.push(
      await (coming ? columnsAsWritten(file, coming.output, coming.columns, own) : columnsOnDisk(file, own)),
    );
  }
  if (!isPart) return known[0] ?? {};
  if (found.some((each) => !each?.length) || known.some(({ frame }) => !frame)) return {};

  const name = nameOfInputs(inputs);
  const mayHave = known.some((each) => each.mayHave) ? mayHaveAny(known) : undefined;
  // The options may name columns that are not known.
  if (mayHave && Object.keys(first.options).length > 0) return {};
  const fields = groupedBy(
    known.flatMap(({ frame }) => frame?.fields ?? []),
    (field) => [field.name],
  );
  const { frame } = await knownColumnsOf(first, place, (context) => {
    const { names, options } = stackedLayout(parts, [...fields.keys()], name, sourceColumn);
    const stacked = names.map((column) => commonField(column, fields.get(column) ?? []));
    return loadedFields(stacked, name, options, context).map((field) =>
      field.name === sourceColumn ? { name: field.name, type: 'string' } : field,
    );
  });
  return { frame: frame?.index.length ? frame : frame?.withIndex(known[0]?.frame?.index ?? []), mayHave };
}

/** Where the files differ, only their rows can tell the type. */
function commonField(name: string, [first, ...rest]: readonly Field[]): Field {
  const isAgreed =
    first &&
    rest.every(
      ({ type, parameters }) => type === first.type && isDeepStrictEqual(parameters, first.parameters),
    );
  return isAgreed ? first : { name, type: 'unknown' };
}

async function sourcesOf(input: Input, around: Surroundings): Promise<Source[] | undefined> {
  const coming = await around.coming(input);
  if (!coming) return undefined;
  const isReplaced = (path: string) => coming.some(({ output }) => isWithin(path, output.path));
  const mayKeepFiles =
    coming.length === 0 ? existsSync(input.path) : isFolder(input.path) && !isReplaced(input.path);
  // A folder that other stages write to may be empty for now.
  const onDisk = mayKeepFiles
    ? await partsOf(input, around.isSensitive).catch((error) =>
        coming.length > 0 ? [] : Promise.reject(error),
      )
    : [];
  const sources: Source[] = onDisk.filter(({ path }) => !isReplaced(path)).map((part) => ({ part }));
  const matches = input.pattern === undefined ? () => true : await globMatcher(input.pattern);
  for (const [, files] of groupedBy(coming, ({ output }) => [output.path])) {
    const outputs = files.map(({ output }) => output);
    const part = outputs[0] && partOfOutput(input, outputs[0]);
    if (!part || !(outputs[0]?.partitionColumns || matches(part.name))) continue;
    if (part.format !== 'xlsx') sources.push({ part, coming: files[0] });
    else {
      const written = comingSheets({ options: { sheet_name: null } }, outputs);
      for (const sheet of comingSheets(part, outputs)) {
        const file = files[written.indexOf(sheet)];
        if (file) sources.push({ part: sheetPart(part, sheet), coming: file });
        else return undefined;
      }
    }
  }
  return coming.length === 0 ? sources : sources.sort((a, b) => compareText(a.part.path, b.part.path));
}

/** Nothing, if the input will not read that output. */
function partOfOutput(input: Input, output: Output): Part | undefined {
  const { load } = input;
  const isInside = isWithin(input.path, output.path);
  const below = isInside ? '' : nameIn(input.path, output.path);
  if (isHidden(below)) return undefined;
  const name = posix.join(input.name, below);
  const format = load.format === undefined && !formatOfPath(name) ? output.format : undefined;
  const part = input.part ?? partAt({ name, path: isInside ? input.path : output.path }, input, format);
  const depth = isInside ? relative(output.path, input.path).split(sep).filter(Boolean).length : 0;
  const columns = output.partitionColumns?.slice(depth) ?? [];
  return { ...part, partitions: [...part.partitions, ...columns.map((column) => [column, null] as const)] };
}
