// Finds the stage that writes a file and those that load it, in the workspace or at a revision.
import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { type Params, readParams } from '../../config/params.js';
import { areNested, isSamePath, isWithin, nameIn } from '../../config/paths.js';
import { foldersAbove } from '../../dvc/unhashed-files.js';
import { attempt, configurationError, problemsOf } from '../../errors.js';
import { jsonText } from '../../frame/expression/cast.js';
import { Gate } from '../../gate/gate.js';
import type { Log } from '../../log.js';
import { type Output, type Plan, type StagePlans, validationsOf } from '../../plan/plan.js';
import { Planner, type PlannerOptions } from '../../plan/planner.js';
import { RealPaths } from '../../plan/real-paths.js';
import { prepareSchema } from '../../steps/validations/schemas/prepare-schema.js';
import type { ValidationStep } from '../../steps/validations/validation.js';
import type { Revision } from '../history/revision.js';
import type { ScratchFolder } from '../history/scratch-folder.js';
import { TracedStage } from './traced-stage.js';

const NAMING_OPTIONS = ['names', 'header', 'skiprows'];

export interface FileStages {
  readonly stage?: TracedStage;
  /** The stage's tables in the file: several for a workbook, and none for a report. */
  readonly outputs: readonly Output[];
  /** For each stage that loads the file and has sensitive columns, whether a column is one. */
  readonly sensitiveToReaders: readonly ((column: string) => boolean)[];
  /** Set where a stage with a mistake may write or load it, and may have sensitive columns. Says where that is. */
  readonly mistakeIn?: string;
}

interface Past {
  readonly revision: Revision;
  readonly scratch: ScratchFolder;
}

export class StageFinder {
  /** Null for a file that cannot be read. */
  private readonly planners = new Map<string, Planner | null | undefined>();
  private readonly traced = new Map<Plan, TracedStage>();
  private readonly real = new RealPaths();

  /** At a revision, the params file and the schemas are the old ones. Modules are never: no old code runs. */
  constructor(
    private readonly paramsFile: string,
    private readonly options: PlannerOptions,
    private readonly past?: Past,
  ) {}

  /** What the stages of the params file write. */
  async dataOutputs(log: Log): Promise<string[]> {
    const planner = this.plannerOf(this.real.locationOf(resolve(this.paramsFile)));
    const stages = planner ? await everyStageOf(planner) : [];
    const plans = stages.flatMap((stage) => stage.plans);
    if (planner === null || !stages.every(isSound)) {
      log.warn({
        message: `a stage in ${this.paramsFile} cannot be planned, so those of its outputs that DVC does not track may be left out`,
        hint: '"stagerun check" says why',
      });
    }
    return plans.flatMap(({ outputs }) => outputs.map(({ path }) => path));
  }

  /** It looks in the params file, in `others`, and in each params.yaml above the file. */
  async of(given: string, others: readonly string[] = []): Promise<FileStages> {
    const paths = new Set([given, this.real.locationOf(given)]);
    const isTop = (folder: string) => existsSync(join(folder, '.git')) || isSamePath(folder, process.cwd());
    const above = foldersAbove(given, isTop).map((folder) => join(folder, 'params.yaml'));
    const candidates = [
      resolve(this.paramsFile),
      ...others.filter((file) => /\.ya?ml$/i.test(file)),
      ...above,
    ];
    let written: Pick<FileStages, 'stage' | 'outputs'> | undefined;
    const sensitiveToReaders: FileStages['sensitiveToReaders'][number][] = [];
    let mistakeIn: string | undefined;
    for (const file of new Set(candidates.map((each) => this.real.locationOf(each)))) {
      const planner = this.plannerOf(file);
      if (planner === null) mistakeIn ??= this.nameOf(file);
      if (!planner) continue;
      for (const path of paths) {
        const [writing, reading] = [await this.writing(planner, path), await this.reading(planner, path)];
        written ??= writing;
        sensitiveToReaders.push(...(reading ?? []));
        const mayBeWritten = !writing && (await mayWrite(planner, path));
        if ((mayBeWritten || !reading) && mayDeclareSensitive(planner.params))
          mistakeIn ??= this.nameOf(file);
      }
    }
    return { outputs: [], ...written, sensitiveToReaders, mistakeIn };
  }

  private async writing(
    planner: Planner,
    path: string,
  ): Promise<Pick<FileStages, 'stage' | 'outputs'> | undefined> {
    const plans = await planner.writersOf(nameIn(planner.params.folder, path));
    // A folder may have several.
    const plan = plans.find(masksSomething) ?? plans[0];
    if (!plan || !isSound(await planner.plan(plan.stage.name))) return undefined;
    return {
      stage: await this.trace(planner, plan),
      outputs: plan.outputs.filter((output) => !output.destination && isWithin(path, output.path)),
    };
  }

  /** Undefined if one of those stages has a mistake. */
  private async reading(
    planner: Planner,
    path: string,
  ): Promise<FileStages['sensitiveToReaders'] | undefined> {
    const tests: ((column: string) => boolean)[] = [];
    for (const stage of await everyStageOf(planner)) {
      for (const plan of stage.plans) {
        const loads = plan.inputs.filter((input) => areNested(input.path, path)).map(({ load }) => load);
        if (loads.length === 0) continue;
        if (!isSound(stage)) return undefined;
        if (!this.past && !masksSomething(plan)) continue;
        const { sensitivity } = await this.trace(planner, plan);
        // The stage then knows the columns by other names than we may read.
        const renames = loads.some(
          ({ importFrom, options }) =>
            importFrom !== undefined || NAMING_OPTIONS.some((name) => name in options),
        );
        if (sensitivity.isAnyDeclared)
          tests.push((column) => renames || sensitivity.declared(column) === true);
      }
    }
    return tests;
  }

  private nameOf(path: string): string {
    return this.past?.revision.nameOf(path) ?? nameIn(process.cwd(), path);
  }

  private plannerOf(file: string): Planner | null | undefined {
    if (!this.planners.has(file)) {
      const location = this.locationOf(file);
      const params = location === undefined ? undefined : (attempt([], () => readParams(location)) ?? null);
      if (params) Gate.current().exceptNamesIn(jsonText(params.yaml.value));
      const planner =
        params && new Planner({ ...params, folder: dirname(file), fileName: basename(file) }, this.options);
      this.planners.set(file, planner);
    }
    return this.planners.get(file);
  }

  private locationOf(path: string): string | undefined {
    if (!this.past) return existsSync(path) ? path : undefined;
    const file = this.past.revision.committed(path);
    const copy = file && this.past.scratch.newPath();
    if (copy) file?.copyTo(copy);
    return copy;
  }

  private async trace(planner: Planner, plan: Plan): Promise<TracedStage> {
    const stage =
      this.traced.get(plan) ?? (await TracedStage.of(planner, plan, await this.oldSchemasOf(plan)));
    this.traced.set(plan, stage);
    return stage;
  }

  /** The plan has read today's schema files, which may no longer call a column sensitive. */
  private async oldSchemasOf({ dependencies, stage }: Plan): Promise<ValidationStep[]> {
    const context = {
      item: stage.item?.value,
      dependOn: (name: string) => this.locationOf(resolve(stage.folder, name)) ?? resolve(stage.folder, name),
      importExport: () => Promise.reject(configurationError('an old schema imports a module')),
      warn() {},
      produce() {},
    };
    const schemas: ValidationStep[] = [];
    for (const { name } of dependencies.filter((file) => /\.(?:ya?ml|json)$/i.test(file.name))) {
      const old = this.past?.revision.committed(resolve(stage.folder, name));
      if (old && !(await old.isInWorkspace()))
        await prepareSchema(name, context).then((schema) => schemas.push(schema), problemsOf);
    }
    return schemas;
  }
}

async function everyStageOf(planner: Planner): Promise<StagePlans[]> {
  const stages: StagePlans[] = [];
  for (const name of planner.params.stageNames) stages.push(await planner.plan(name));
  return stages;
}

function isSound({ plans, mistakes }: StagePlans): boolean {
  return mistakes.length === 0 && plans.every(({ isComplete }) => isComplete);
}

function masksSomething(plan: Plan): boolean {
  return validationsOf(plan).some((step) => step.masksSomething);
}

async function mayWrite(planner: Planner, path: string): Promise<boolean> {
  const name = nameIn(planner.params.folder, path);
  return (await planner.writersOf(name)).length > 0 || planner.mayBeWritten(name);
}

function mayDeclareSensitive({ yaml }: Params): boolean {
  return /validations|schema|import_from/.test(jsonText(yaml.value));
}
