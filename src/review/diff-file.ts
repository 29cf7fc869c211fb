// Compares two versions of one file or data set, as the stage that writes it would have them read and masked.

import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { readParams } from '../config/params.js';
import { sparkSettings } from '../config/read-stages.js';
import type { Stage } from '../config/stage.js';
import { DEFAULT_ENGINE, type EngineName } from '../engines/engines.js';
import { rejectMistakes } from '../errors.js';
import { columnHint } from '../frame/column-errors.js';
import type { Frame } from '../frame/frame.js';
import { Gate } from '../gate/gate.js';
import type { Log } from '../log.js';
import { quoted } from '../messages.js';
import { withEngine } from '../run/open-engine.js';
import type { Mapping } from '../yaml/mapping.js';
import { type CompareOptions, compareTables } from './compare/compare.js';
import { awaitSides, mapSides, type Sides, type TableDiff } from './compare/table-diff.js';
import { readTables, type Source, sheetsOf } from './read-tables.js';
import type { FileStages } from './stages/file-stages.js';
import { OutputSensitivity, type TableStages } from './stages/output-sensitivity.js';
import { readBackOptions } from './stages/read-back.js';
import { uniqueKeysOf } from './stages/unique-keys.js';

export interface DiffOptions extends Pick<CompareOptions, 'tolerance' | 'cases'> {
  readonly log: Log;
  readonly paramsFile: string;
  /** False compares whole rows, whatever the stage says. */
  readonly key?: readonly string[] | false;
  readonly sensitive: readonly string[];
  readonly load: Mapping;
  readonly engine?: EngineName;
  /** Set where the options are for many tables, so that each may lack the columns that they name. */
  readonly isOneOfMany?: boolean;
  /** Gets the names of all the columns that were read. */
  readonly seen?: Set<string>;
}

export interface FileVersion {
  /** Undefined where that version does not exist. */
  readonly source?: Omit<Source, 'options'>;
  readonly stages: FileStages;
}

export interface NamedDiff extends TableDiff {
  readonly path: string;
  /** Where a workbook has several. */
  readonly sheet?: string;
}

/** One result, or one for each sheet. */
export async function diffFile(
  path: string,
  versions: Sides<FileVersion>,
  options: DiffOptions,
): Promise<NamedDiff[]> {
  const gate = Gate.current();
  function tableOf({ source, stages }: FileVersion, sheet?: string) {
    const output = stages.outputs.find((each) => each.sheet === sheet) ?? stages.outputs[0];
    const load = {
      ...(output && readBackOptions(output)),
      ...options.load,
      ...(sheet && { sheet_name: sheet }),
    };
    return { source: source && { ...source, options: load }, stages: { ...stages, output } };
  }
  const whole = mapSides(versions, (version) => tableOf(version));
  const { before, after } = await awaitSides(
    whole,
    async ({ source }): Promise<string[] | undefined> => (source ? sheetsOf(source) : []),
  );
  if (!before || !after || (before.length <= 1 && after.length <= 1))
    return [{ path: gate.text(path), ...(await diffTable(path, whole, options)) }];
  const diffs: NamedDiff[] = [];
  for (const sheet of new Set([...after, ...before])) {
    const tables = mapSides({ before, after }, (sheets, side) =>
      tableOf(sheets.includes(sheet) ? versions[side] : { stages: versions[side].stages }, sheet),
    );
    const diff = await diffTable(`${path}/${sheet}`, tables, { ...options, isOneOfMany: true });
    diffs.push({ path: gate.text(path), sheet: gate.name(sheet), ...diff });
  }
  return diffs;
}

async function diffTable(
  name: string,
  tables: Sides<{ readonly source?: Source; readonly stages: TableStages }>,
  options: DiffOptions,
): Promise<TableDiff> {
  const { log, tolerance, cases } = options;
  const gate = Gate.current();
  const both = [tables.after.stages, tables.before.stages];
  const sensitivity = new OutputSensitivity(both, options.sensitive);
  gate.enter(sensitivity);
  const stage = both.find((each) => each.stage)?.stage?.plan.stage;
  const engineName = options.engine ?? stage?.engine ?? DEFAULT_ENGINE;
  const settings = {
    folder: tmpdir(),
    memoryLimit: stage?.memoryLimit,
    ...(engineName === 'spark' && settingsForSpark(options.paramsFile)),
  };
  const textColumns = (column: string) =>
    both.some(({ stage, output }) => output && stage?.isText(output, column));
  return withEngine(engineName, settings, { log, versions: new Map() }, async (engine) => {
    const { frames, typesAreInferred } = await readTables(
      engine,
      mapSides(tables, ({ source }) => source),
      { log, textColumns },
    );
    const names = new Set([...frames.before.names, ...frames.after.names]);
    for (const column of names) options.seen?.add(column);
    if (!options.isOneOfMany) requireSensitive(options, names);
    await awaitSides(frames, (frame) => sensitivity.noteNhsNumbers(frame));
    const hasBoth = tables.before.source && tables.after.source;
    const keys = hasBoth ? keysFor(name, frames, both, options) : {};
    const diff = await compareTables(frames, { ...keys, tolerance, cases, typesAreInferred });
    gate.explain(log);
    return diff;
  });
}

/** Today's, even for a stage of an old revision. That revision's files are in a folder of this machine alone. */
function settingsForSpark(paramsFile: string): Pick<Stage, 'folder' | 'spark'> {
  const params = existsSync(paramsFile) ? readParams(paramsFile) : undefined;
  return {
    folder: params?.folder ?? process.cwd(),
    spark: { ...(params && sparkSettings(params)), sendsUnseen: true },
  };
}

/** A misspelt name must not leave its column unmasked. */
export function requireSensitive({ sensitive }: DiffOptions, names: ReadonlySet<string>): void {
  rejectMistakes(
    sensitive
      .filter((name) => !names.has(name))
      .map((name) => ({
        message: `--sensitive names "${name}", but no table has that column`,
        hint: columnHint(name, [...names]),
      })),
  );
}

function keysFor(
  name: string,
  frames: Sides<Frame>,
  both: readonly TableStages[],
  { key, isOneOfMany, log }: DiffOptions,
): Pick<CompareOptions, 'key' | 'likelyKeys'> {
  const isInBoth = (columns: readonly string[]) =>
    columns.every((each) => frames.before.has(each) && frames.after.has(each));
  if (key === false) return {};
  if (key && (!isOneOfMany || isInBoth(key))) return { key };
  if (key)
    log.warn({
      message: `--key is not used for ${name}, which does not have ${quoted(key)} in both versions`,
    });
  const { stage, output } = both.find((each) => each.output) ?? {};
  const found = stage && output ? uniqueKeysOf(stage.plan, output.key, frames.after) : [];
  return {
    key: found.find(({ columns, isCertain }) => isCertain && isInBoth(columns))?.columns,
    likelyKeys: found.map(({ columns }) => columns),
  };
}
