// Makes one table of several files. Their text is typed only once it is stacked, so every value has a say.
import type { Engine } from '../engines/engine.js';
import { memoryExecutor } from '../engines/memory/executor.js';
import { unnamedColumn } from '../formats/column-names.js';
import type { ReadContext } from '../formats/format.js';
import { withLoadedIndex } from '../formats/loaded-index.js';
import type { Partition } from '../formats/stack/hive.js';
import { optionsOfPart, type Part, stackedLayout } from '../formats/stack/options.js';
import { differsFromFolder } from '../formats/stack/partition-values.js';
import { commonConvention, type Stack } from '../formats/stack/type-stack.js';
import { type Expression, literal, secretLiteral } from '../frame/expression/tree.js';
import { Frame } from '../frame/frame.js';
import type { Named } from '../frame/lowering.js';
import { type Origins, originsAt, StackedFiles } from '../frame/origins.js';
import { counted } from '../messages.js';
import { groupedBy } from '../yaml/mapping.js';
import { type ReadPart, readParts } from './read-parts.js';

/** A database plans a longer union slowly, or refuses it. */
const MAX_UNION = 32;

export interface StackedTable {
  readonly key: string;
  /** Stands for all the parts in messages. */
  readonly name: string;
  readonly parts: readonly Part[];
  readonly sourceColumn: string | undefined;
}

export async function loadStack(
  engine: Engine,
  origins: Origins,
  { key, name, parts, sourceColumn }: StackedTable,
  context: ReadContext,
): Promise<Frame> {
  const used = context.usedColumns;
  // `index_col` names the unnamed first column only later.
  const usedColumns = used?.has('index') ? new Set([...used, unnamedColumn(0)]) : used;
  const reading = { ...context, usedColumns };
  const { read, frames, inFiles, untyped, storedAsText } =
    (await readTogether(engine, parts, sourceColumn, reading)) ??
    (await readEach(engine, parts, sourceColumn, reading));
  const { names, options } = stackedLayout(parts, inFiles, name, sourceColumn);
  const files = new StackedFiles(read.map(({ part, ...rest }) => ({ ...rest, name: part.name })));
  const stack: Stack = {
    name,
    options,
    untyped,
    convention: commonConvention(read.flatMap(({ convention }) => convention ?? [])),
    fileOf: (row) => files.placeOf(row)[0].name,
    lineOf(row) {
      const [file, own] = files.placeOf(row);
      return file.lineOf?.(own);
    },
    findLines: async (rows) =>
      (await originsAt(rows.map((row) => files.placeOf(row)))).map((origin) => origin?.line),
  };
  const rows = await stacked(engine, frames, names);
  const relation = await engine.typeStack(rows.relation, stack, {
    ...context,
    // No option converts the source column.
    usedColumns: new Set([...(used ?? [...names, 'index'])].filter((column) => column !== sourceColumn)),
    textColumns: (column) => storedAsText.has(column) || context.textColumns?.(column) === true,
  });
  const frame = withLoadedIndex(new Frame(engine, relation, key), options);
  return (frame.index.length > 0 ? frame : frame.withIndex(frames[0]?.index ?? []))
    .withOrigins(origins.addStacked(files))
    .materialise();
}

interface ReadTable {
  readonly read: readonly Omit<ReadPart, 'frame'>[];
  /** The rows, with the columns that folders and `source_column` add. */
  readonly frames: readonly Frame[];
  readonly inFiles: readonly string[];
  readonly untyped: ReadonlySet<string>;
  readonly storedAsText: ReadonlySet<string>;
}

async function readEach(
  engine: Engine,
  parts: readonly Part[],
  sourceColumn: string | undefined,
  context: ReadContext,
): Promise<ReadTable> {
  const { read, ...types } = await readParts(engine, parts, context);
  await warnOfOtherValues(read, context);
  return {
    ...types,
    read: read.map(({ frame: _, ...rest }) => rest),
    frames: read.map((part) => withAddedColumns(part, sourceColumn)),
    inFiles: read.flatMap(({ frame }) => frame.names),
  };
}

async function readTogether(
  engine: Engine,
  parts: readonly Part[],
  sourceColumn: string | undefined,
  context: ReadContext,
): Promise<ReadTable | undefined> {
  const loaded = await engine.loadAlike?.(
    parts.map((part) => ({ ...part, options: optionsOfPart(part), texts: textsOf(part, sourceColumn) })),
    { ...context, isPart: true, namesAreChecked: true },
  );
  if (!loaded) return undefined;
  const findLines = async (rows: readonly number[]) => rows.map(() => undefined);
  return {
    read: parts.map((part, index) => ({ part, rowCount: loaded.rowCounts[index] ?? 0, findLines })),
    frames: [withLoadedIndex(new Frame(engine, loaded.relation, ''), {})],
    inFiles: loaded.names,
    untyped: new Set(parts[0]?.partitions.map(([column]) => column)),
    storedAsText: new Set(),
  };
}

function textsOf({ partitions, source, name }: Part, sourceColumn: string | undefined): readonly Partition[] {
  return sourceColumn === undefined ? partitions : [...partitions, [sourceColumn, source || name]];
}

async function warnOfOtherValues(
  read: readonly ReadPart[],
  { log, usedColumns }: ReadContext,
): Promise<void> {
  const found: { column: string; file: string }[] = [];
  for (const { frame, part } of read) {
    for (const partition of part.partitions) {
      const [column] = partition;
      if (!frame.has(column) || usedColumns?.has(column) === false) continue;
      if (await differsFromFolder(frame, partition)) found.push({ column, file: part.name });
    }
  }
  for (const [column, [first, ...rest]] of groupedBy(found, (one) => [one.column])) {
    const others = rest.length > 0 ? ` and ${counted(rest.length, 'other file')}` : '';
    log.warn({
      message: `column "${column}" differs from the folder's name in "${first?.file}"${others}: the values in the file are used`,
      hint: "correct the file or the folder's name, or remove the column from the file to use the folder's value",
    });
  }
}

/** A file that has a column itself, as polars writes them, keeps its own. */
function withAddedColumns({ frame, part }: ReadPart, sourceColumn: string | undefined): ReadPart['frame'] {
  const added = textsOf(part, sourceColumn)
    .filter(([column]) => !frame.has(column))
    .map(([column, value]): Named<Expression> => [column, secretLiteral(value, 'string')]);
  return added.length === 0 ? frame : frame.derive(added);
}

/** Neighbours that are in memory are stacked there, so that a database is handed few tables. */
async function stacked(engine: Engine, frames: readonly Frame[], names: readonly string[]): Promise<Frame> {
  const isInMemory = ({ relation }: Frame) =>
    (relation.kind === 'project' ? relation.input : relation).kind === 'table';
  const runs: Frame[][] = [];
  for (const frame of frames) {
    const last = runs.at(-1);
    if (last?.[0] && isInMemory(last[0]) && isInMemory(frame)) last.push(frame);
    else runs.push([frame]);
  }
  const whole = (frame: Frame) =>
    frame.select(names.map((name) => (frame.has(name) ? name : [name, literal(null)])));
  let pieces: Frame[] = [];
  for (const [first, ...rest] of runs) {
    if (!first) continue;
    const piece = whole(rest.length > 0 ? first.concat(rest) : first);
    pieces.push(
      isInMemory(first) ? Frame.of(engine, await memoryExecutor.collect(piece.relation), piece.key) : piece,
    );
  }
  for (;;) {
    const unions: Frame[] = [];
    for (let start = 0; start < pieces.length; start += MAX_UNION) {
      const [first, ...rest] = pieces.slice(start, start + MAX_UNION);
      if (!first) continue;
      const union = rest.length > 0 ? first.concat(rest) : first;
      if (pieces.length <= MAX_UNION) return union;
      unions.push(await union.materialise(pieces.length));
    }
    pieces = unions;
  }
}
