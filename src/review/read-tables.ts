// Reads the two versions of a table, through the code that loads a stage's inputs.
import type { Engine } from '../engines/engine.js';
import { StagerunError } from '../errors.js';
import type { ReadContext } from '../formats/format.js';
import type { Field } from '../frame/expression/types.js';
import { Frame } from '../frame/frame.js';
import { Origins } from '../frame/origins.js';
import { tableOf } from '../frame/table/table.js';
import { type Log, silentLog } from '../log.js';
import { partsOf } from '../plan/parts.js';
import type { Input } from '../plan/plan.js';
import { loadTable } from '../run/load.js';
import type { Mapping } from '../yaml/mapping.js';
import { awaitSides, type Sides } from './compare/table-diff.js';

const TYPED_FORMATS = ['parquet', 'arrow'];
const UNTYPED_FORMATS = ['csv', 'tsv'];

/** One version of a file or a folder. */
export interface Source {
  /** Its extension tells the format. */
  readonly name: string;
  /** Where the bytes are. */
  readonly path: string;
  /** For messages, such as `visits.csv at HEAD`. */
  readonly label: string;
  /** Those of `load`. */
  readonly options: Mapping;
}

export class UnreadableTable extends StagerunError {}

interface Tables {
  readonly frames: Sides<Frame>;
  readonly typesAreInferred: boolean;
}

/** A version that does not exist has no rows and no columns. */
export async function readTables(
  engine: Engine,
  sources: Sides<Source | undefined>,
  { log, textColumns }: { readonly log: Log; readonly textColumns: (name: string) => boolean },
): Promise<Tables> {
  const formats = await awaitSides(
    sources,
    async (source) => source && (await partsOf(inputOf(source), always))[0]?.format,
  );
  const first = await awaitSides(sources, async (source) =>
    source ? read(engine, source, { log, textColumns }) : Frame.of(engine, tableOf([], 0), ''),
  );
  // 250.10 in a CSV file is a code if the other file stores it as one, and 01/02/2024 is no date if it is none there.
  const frames = await awaitSides(sources, async (source, side) => {
    const other = side === 'before' ? 'after' : 'before';
    const isText = ({ type, unparsed }: Field) =>
      type === 'string' &&
      (unparsed ? unparsed.examples.length === 0 : !UNTYPED_FORMATS.includes(formats[other] ?? ''));
    const names = first[side].fields
      .filter(
        ({ name, type }) =>
          !['string', 'empty'].includes(type) && first[other].has(name) && isText(first[other].field(name)),
      )
      .map(({ name }) => name);
    if (!source || names.length === 0 || !UNTYPED_FORMATS.includes(formats[side] ?? '')) return first[side];
    return read(engine, source, {
      log: silentLog,
      textColumns: (name) => names.includes(name) || textColumns(name),
    });
  });
  return {
    frames,
    typesAreInferred: Object.values(formats).some((format) => !TYPED_FORMATS.includes(format ?? '')),
  };
}

/** The sheets of a workbook, unless the options name one. */
export async function sheetsOf(source: Source): Promise<string[] | undefined> {
  const [part, ...others] = await partsOf(inputOf(source), always);
  if (part?.format !== 'xlsx' || others.length > 0 || source.options.sheet_name !== undefined)
    return undefined;
  const sheets = await partsOf(
    inputOf({ ...source, options: { ...source.options, sheet_name: null } }),
    always,
  );
  return sheets.map(({ options }) => String(options.sheet_name));
}

async function read(engine: Engine, source: Source, context: ReadContext): Promise<Frame> {
  try {
    const frame = await loadTable(
      engine,
      new Origins(),
      [inputOf(source)],
      { ...context, isSensitive: always },
      new Map(),
    );
    return frame.named(source.label);
  } catch (error) {
    if (!(error instanceof StagerunError) || error.kind !== 'run') throw error;
    const which = source.label === source.name ? '' : ` (in ${source.label})`;
    throw new UnreadableTable(
      'run',
      error.problems.map((problem) => ({ ...problem, message: problem.message + which })),
    );
  }
}

/** Which columns hold NHS numbers is not known yet, so a reader's messages quote no value. */
function always(): boolean {
  return true;
}

function inputOf({ name, path, options: { format, ...options } }: Source): Input {
  const load = {
    at: [],
    paths: [name],
    keyMap: [],
    options,
    format: format === undefined ? undefined : String(format),
  };
  return { name, path, load, options, keys: [name], sharesKey: true };
}
