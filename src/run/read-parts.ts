// Reads the files of one table so that they can be stacked: a column whose type is still open is text in all of them.
import { setImmediate } from 'node:timers/promises';
import type { Engine, Loaded } from '../engines/engine.js';
import { memoryExecutor } from '../engines/memory/executor.js';
import type { ReadContext } from '../formats/format.js';
import { findFormat } from '../formats/formats.js';
import { withLoadedIndex } from '../formats/loaded-index.js';
import { optionsOfPart, type Part } from '../formats/stack/options.js';
import { column, summary } from '../frame/expression/tree.js';
import { type ColumnType, commonType, isTemporal, typeName } from '../frame/expression/types.js';
import { Frame } from '../frame/frame.js';
import { type Log, logWith } from '../log.js';
import { groupedBy, type Mapping, without } from '../yaml/mapping.js';
import { isMapping } from '../yaml/option.js';

export interface ReadPart extends Pick<Loaded, 'findLines' | 'lineOf' | 'convention'> {
  readonly part: Part;
  readonly frame: Frame;
  readonly rowCount: number;
}

/** What one file gives a column. `written` is text that has no type yet, as in a CSV file or a folder's name. */
interface Sighting {
  readonly read: ReadPart;
  readonly name: string;
  readonly type: ColumnType | 'written';
}

const TYPING_OPTIONS = ['dtype', 'parse_dates', 'date_format', 'na_values'];

export async function readParts(engine: Engine, parts: readonly Part[], context: ReadContext) {
  const { log } = context;
  const reader = new PartReader(engine, context);
  const read: ReadPart[] = [];
  const { nrows } = parts[0]?.options ?? {};
  let wanted = typeof nrows === 'number' ? nrows : undefined;
  try {
    for (const [index, part] of parts.entries()) {
      log.progress(`reading ${part.name}`, index / parts.length);
      // Lets the event loop handle Ctrl-C.
      await setImmediate();
      const one = await reader.read(
        wanted === undefined ? part : { ...part, options: { ...part.options, nrows: wanted } },
      );
      if (wanted !== undefined) wanted -= one.rowCount;
      read.push(one);
    }
    const [untyped, storedAsText] = [new Set<string>(), new Set<string>()];
    const again: Sighting[] = [];
    for (const [name, sightings] of groupedBy(read.flatMap(sightingsIn), (one) => [one.name])) {
      const clash = await clashIn(sightings);
      if (!clash && sightings[0]?.type !== 'written') continue;
      untyped.add(name);
      again.push(...sightings.filter(({ type }) => type !== 'written'));
      const stored = sightings.filter((one) => one.type !== 'written' && isColumnar(one.read.part));
      if (stored.some(({ type }) => type === 'string')) storedAsText.add(name);
      if (clash && stored.length > 0 && clash.every(({ type }) => type !== 'written'))
        warnOfClash(clash, log);
    }
    const byPart = groupedBy(again, (one) => [String(read.indexOf(one.read))]);
    for (const [index, { part }] of read.entries()) {
      const names = byPart.get(String(index))?.map(({ name }) => name);
      if (names) read[index] = await reader.read(part, names);
    }
    return { read, untyped, storedAsText };
  } finally {
    reader.flush();
  }
}

/** Holds back what each file has to say, as a second reading may make it untrue. */
class PartReader {
  private readonly said = new Map<Part, (() => void)[]>();
  private readonly lines = new Set<string>();

  constructor(
    private readonly engine: Engine,
    private readonly context: ReadContext,
  ) {}

  async read(part: Part, textColumns: readonly string[] = []): Promise<ReadPart> {
    const said: (() => void)[] = [];
    this.said.set(part, said);
    const log = logWith(this.context.log, {
      info: (line) => void said.push(() => this.inform(line, part)),
      warn: (problem) => void said.push(() => this.context.log.warn(problem)),
      progress() {},
    });
    const { relation, findLines, lineOf, convention } = await this.engine.load(
      { ...part, options: optionsFor(part, textColumns) },
      { ...this.context, log, isPart: true, namesAreChecked: true },
    );
    const executor = relation.kind === 'table' ? memoryExecutor : this.engine;
    const frame = withLoadedIndex(new Frame(executor, relation, part.name), {});
    return { part, frame, rowCount: await frame.count(), findLines, lineOf, convention };
  }

  flush(): void {
    for (const said of this.said.values()) for (const say of said) say();
  }

  /** A thousand files mostly say the same. */
  private inform(line: string, { name }: Part): void {
    const general = line.replace(name, '');
    this.context.log[this.lines.has(general) ? 'debug' : 'info'](line);
    this.lines.add(general);
  }
}

function optionsFor(part: Part, textColumns: readonly string[]): Mapping {
  const options = optionsOfPart(part);
  if (isWritten(part)) return { ...without(options, TYPING_OPTIONS), dtype: 'str', keep_default_na: false };
  if (textColumns.length === 0) return options;
  const asText = Object.fromEntries(textColumns.map((name) => [name, 'str']));
  const dtype = { ...(isMapping(options.dtype) && options.dtype), ...asText };
  return { ...options, dtype };
}

function isWritten({ format }: Part): boolean {
  return findFormat(format)?.typesItself === true;
}

function isColumnar({ format }: Part): boolean {
  const { isText, hasHeader } = findFormat(format) ?? {};
  return !isText && !hasHeader;
}

function sightingsIn(read: ReadPart): Sighting[] {
  const { frame, part } = read;
  const isText = isWritten(part);
  return [
    ...frame.fields
      .filter(({ type }) => type !== 'empty')
      .map(({ name, type }): Sighting => ({ read, name, type: isText ? 'written' : type })),
    ...part.partitions
      .filter(([name]) => !frame.has(name))
      .map(([name]): Sighting => ({ read, name, type: 'written' })),
  ];
}

/** Two files whose values no one type is sure to hold unchanged. */
async function clashIn(sightings: readonly Sighting[]): Promise<[Sighting, Sighting] | undefined> {
  const [first] = sightings;
  const other = first && sightings.find(({ type }) => !goTogether(first.type, type));
  if (other) return [first, other];
  const float = sightings.find(({ type }) => type === 'float');
  if (!float) return undefined;
  for (const one of sightings.filter(({ type }) => type === 'integer')) {
    const ends = await one.read.frame.summarise([
      summary('min', column(one.name)),
      summary('max', column(one.name)),
    ]);
    if (ends.some((end) => typeof end === 'bigint')) return [one, float];
  }
  return undefined;
}

function goTogether(a: Sighting['type'], b: Sighting['type']): boolean {
  if (a === b || a === 'written' || b === 'written') return a === b;
  // A local time is no instant until its zone is known.
  return commonType(a, b) !== undefined && !(isTemporal(a) && (a === 'instant' || b === 'instant'));
}

function warnOfClash(clash: readonly [Sighting, Sighting], log: Log): void {
  const [a, b] = clash.map(
    ({ type, read }) => `${type === 'written' ? 'text' : typeName(type)} in "${read.part.name}"`,
  );
  log.warn({
    message: `column "${clash[0].name}" is ${a} but ${b}, so its values are taken as text`,
    hint: 'give it a "dtype" to choose its type',
  });
}
