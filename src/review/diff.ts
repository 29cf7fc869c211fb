// The three forms of `stagerun diff`.
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { pathKey } from '../config/letter-case.js';
import { inputPath, isFolder, isSamePath, isWithin, nameIn } from '../config/paths.js';
import { foldersAbove, isDvcRoot } from '../dvc/unhashed-files.js';
import { runError, StagerunError } from '../errors.js';
import { formatOfPath } from '../formats/formats.js';
import { compareText } from '../frame/expression/order.js';
import { Gate } from '../gate/gate.js';
import { silentLog } from '../log.js';
import { counted } from '../messages.js';
import type { PlannerOptions } from '../plan/planner.js';
import { RealPaths } from '../plan/real-paths.js';
import { missingFile } from '../preflight/missing-file.js';
import { awaitSides, mapSides, type Sides } from './compare/table-diff.js';
import { type DiffOptions, diffFile, type NamedDiff, requireSensitive } from './diff-file.js';
import {
  hasSameBytes,
  isFolderOfParts,
  isUnpulledAndSame,
  locationOf,
  type Tracked,
  trackedAt,
} from './history/changes.js';
import { Repository } from './history/git.js';
import { keysFrom, Revision, type Version, workspaceOf } from './history/revision.js';
import { ScratchFolder } from './history/scratch-folder.js';
import { UnreadableTable } from './read-tables.js';
import { type FileStages, StageFinder } from './stages/file-stages.js';

/** What `--json` prints. */
export interface DiffReport {
  readonly version: 1;
  /** The two files, or a revision and the workspace. */
  readonly compared: Sides<string>;
  readonly tables: readonly NamedDiff[];
  /** Files whose bytes changed, and that could not be compared as tables. */
  readonly skipped: readonly Skipped[];
}

interface Skipped {
  readonly path: string;
  readonly reason: string;
}

type Options = DiffOptions & PlannerOptions;

export async function diffFiles(names: Sides<string>, options: Options): Promise<DiffReport> {
  const finder = new StageFinder(options.paramsFile, options);
  const versions = await awaitSides(names, async (label) => {
    const name = inputPath(process.cwd(), label);
    const path = resolve(name);
    if (!existsSync(path)) throw new StagerunError('run', [missingFile(process.cwd(), name, undefined)]);
    return { source: { name, path, label }, stages: await finder.of(path) };
  });
  const seen = new Set<string>();
  const tables = await diffFile(names.after, versions, { ...options, seen });
  requireSensitive(options, seen);
  return reportOf(names, tables, []);
}

/** With no `file`, every output that has changed. */
export async function diffRevision(
  revision: string,
  file: string | undefined,
  options: Options,
): Promise<DiffReport> {
  const scratch = new ScratchFolder();
  try {
    const path =
      file === undefined ? undefined : new RealPaths().locationOf(resolve(inputPath(process.cwd(), file)));
    const seen = new Set<string>();
    const comparison = new Comparison(revision, path, scratch, { ...options, seen });
    await (path === undefined ? comparison.addChangedOutputs() : comparison.addNamed(path));
    if (comparison.tables.length > 0) requireSensitive(options, seen);
    return reportOf({ before: revision, after: 'the workspace' }, comparison.tables, comparison.skipped);
  } finally {
    scratch.remove();
  }
}

function reportOf(
  compared: Sides<string>,
  tables: readonly NamedDiff[],
  skipped: readonly Skipped[],
): DiffReport {
  const gate = Gate.current();
  return {
    version: 1,
    compared: mapSides(compared, (name) => gate.text(name)),
    tables,
    skipped: skipped.map(({ path, reason }) => ({ path: gate.text(path), reason: gate.text(reason) })),
  };
}

/** Of a revision with the workspace. */
class Comparison {
  readonly tables: NamedDiff[] = [];
  readonly skipped: Skipped[] = [];
  private readonly folder = new RealPaths().targetOf(process.cwd());
  private readonly root: string;
  private readonly revision: Revision;
  private readonly versions: Sides<Version>;
  private readonly finders: Sides<StageFinder>;

  constructor(
    name: string,
    file: string | undefined,
    private readonly scratch: ScratchFolder,
    private readonly options: Options,
  ) {
    const repository = Repository.around(
      file !== undefined && isFolder(dirname(file)) ? dirname(file) : this.folder,
    );
    this.root = repository.root;
    this.revision = new Revision(repository, name);
    this.versions = { before: this.revision, after: workspaceOf(repository) };
    this.finders = {
      before: new StageFinder(options.paramsFile, options, { revision: this.revision, scratch }),
      after: new StageFinder(options.paramsFile, options),
    };
  }

  async addNamed(path: string): Promise<void> {
    const name = nameIn(this.folder, path);
    const found = trackedAt(path, this.versions);
    const [only] = found;
    if (!only) throw new StagerunError('run', [missingFile(this.folder, name, undefined)]);
    if (found.every(({ files }) => files.before.length === 0)) {
      throw runError(`neither Git nor DVC has ${name} at ${this.revision.name}`, {
        hint: 'commit the file, or the dvc.lock or .dvc file that records it; or give a later revision',
      });
    }
    if (!isSamePath(only.path, path)) return this.addChanged(path, found);
    // An unchanged file needs no cache.
    const files = (await hasSameBytes(only)) ? { ...only.files, before: only.files.after } : only.files;
    await this.compare({ path, files }, await this.stagesOf(path), this.options);
  }

  async addChangedOutputs(): Promise<void> {
    const project = foldersAbove(resolve(this.folder, 'dvc.yaml'), isDvcRoot).find(isDvcRoot) ?? this.root;
    const { before, after } = this.versions;
    const ofDvc = [...after.outputs, ...before.outputs].map(({ path }) => path);
    const ofStages = [
      ...(await this.finders.after.dataOutputs(this.options.log)),
      ...(await this.finders.before.dataOutputs(silentLog)),
    ];
    const all = new Map([...ofStages, ...ofDvc].map((path) => [pathKey(path), path]));
    const outermost = [...all.values()].filter(
      (path) =>
        isWithin(path, project) &&
        isWithin(path, this.root) &&
        !keysFrom(path)
          .slice(1)
          .some((key) => all.has(key)),
    );
    if (outermost.length === 0) {
      throw runError(`neither DVC nor a stage has an output, now or at ${this.revision.name}`, {
        hint: `name the file to compare: stagerun diff FILE --rev ${this.revision.name}`,
      });
    }
    for (const path of outermost.sort(compareText))
      if (!isUnpulledAndSame(path, this.versions))
        await this.addChanged(path, trackedAt(path, this.versions));
  }

  private async addChanged(top: string, found: readonly Tracked[]): Promise<void> {
    let others = 0;
    for (const tracked of found) {
      if (await hasSameBytes(tracked)) continue;
      const stages = await this.stagesOf(tracked.path);
      const outputs = [...stages.before.outputs, ...stages.after.outputs];
      const isOurs = outputs.some(({ format }) => format !== 'custom');
      const isReport = outputs.length === 0 && (stages.before.stage ?? stages.after.stage);
      const isTable = isOurs || (!isReport && (formatOfPath(tracked.path) || isFolderOfParts(tracked)));
      if (isTable)
        await this.compare(tracked, stages, {
          ...this.options,
          isOneOfMany: true,
          skipsUnreadable: !isOurs,
        });
      else others++;
    }
    if (others === 0) return;
    const isOneFile = found.some(({ path }) => path === top);
    const reason = isOneFile
      ? 'it is not a table'
      : `it has ${counted(others, 'changed file')} with no table`;
    this.skipped.push({ path: nameIn(this.folder, top), reason });
  }

  private async stagesOf(path: string): Promise<Sides<FileStages>> {
    const { before, after } = await awaitSides(this.finders, (finder, side) => {
      const outputs = this.versions[side].outputsAround(path);
      return finder.of(
        path,
        outputs.flatMap(({ paramsFiles }) => paramsFiles),
      );
    });
    // Where the old stage cannot be planned, today's options are the best guess.
    return { before: before.stage ? before : { ...before, outputs: after.outputs }, after };
  }

  private async compare(
    { path, files }: Tracked,
    stages: Sides<FileStages>,
    options: DiffOptions & { readonly skipsUnreadable?: boolean },
  ): Promise<void> {
    const name = nameIn(this.folder, path);
    const labels = { before: this.revision.nameOf(path), after: name };
    const versions = mapSides(files, (own, side) => ({
      source:
        own.length > 0 ? { name, path: locationOf(path, own, this.scratch), label: labels[side] } : undefined,
      stages: stages[side],
    }));
    try {
      this.tables.push(...(await diffFile(name, versions, options)));
    } catch (error) {
      // Another tool's .json or .txt may hold anything.
      if (!options.skipsUnreadable || !(error instanceof UnreadableTable)) throw error;
      this.skipped.push({
        path: name,
        reason: `it cannot be read as a table: ${error.problems[0]?.message}`,
      });
    }
  }
}
