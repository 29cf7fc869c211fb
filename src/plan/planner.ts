import { extname, posix, resolve } from 'node:path';
import type { Params } from '../config/params.js';
import { areNested, canonical, isWithin, normalise } from '../config/paths.js';
import { readStages, type StageReading, withoutRepeats } from '../config/read-stages.js';
import { queryFileOf } from '../config/sources.js';
import type { Load } from '../config/stage.js';
import { outputPath, type Stage, type Write } from '../config/stage.js';
import { areNestedUrls, isUrl } from '../config/urls.js';
import type { KeyPath } from '../errors.js';
import { type CustomLoader, type CustomWriter, customLoader, customWriter } from '../modules/custom-files.js';
import { Modules } from '../modules/modules.js';
import { toList } from '../yaml/option.js';
import { type Catalogue, catalogueWith } from './catalogue.js';
import { destinationClashes } from './destinations.js';
import type { PlannedOutputs } from './input-paths.js';
import { planInputs } from './inputs.js';
import { OutputIndex } from './output-index.js';
import { clashesIn, forbiddenOutputs, planReports } from './outputs.js';
import {
  extraOutputs,
  type Findings,
  filesWritten,
  type Input,
  type Plan,
  type SourceInput,
  type StagePlans,
  urlsRead,
  urlsWritten,
} from './plan.js';
import { planSteps } from './plan-steps.js';
import { StepPreparer } from './prepare-steps.js';
import { ProblemCollector } from './problem-collector.js';
import { RealPaths } from './real-paths.js';
import { TableKeys } from './table-keys.js';
import { urlClashes } from './url-mistakes.js';
import { receiptOfUrl } from './url-tracking.js';
import { planOutputs } from './writes.js';

export interface PlannerOptions {
  /** Gives what `import … from 'stagerun'` means in users' modules. */
  readonly loadLibrary: () => Promise<object>;
  /** The files and folders that the stages of other tools write, relative to the params file. */
  readonly otherToolOutputs?: () => readonly string[];
}

/** What a test gives a stage in place of the files that it names. */
export interface StandIns {
  readonly inputs: readonly Input[];
  /** The path to read for one that a step names. */
  pathFor(path: string): string;
}

/** Plans the stages of one params file, each once. Another stage is planned only if its outputs matter. */
export class Planner {
  readonly modules: Modules;
  private readonly catalogue: Catalogue;
  private readonly readings = new Map<string, StageReading>();
  private readonly planned = new Map<string, StagePlans>();
  private readonly realPaths = new RealPaths();
  private index: OutputIndex | undefined;
  private readonly inProgress = new Set<string>();
  /** The stages whose `urlReceipts` are still to be found, with the list to fill. */
  private readonly urlReaders: [Stage, string[]][] = [];
  private otherOutputs: readonly string[] | undefined;

  constructor(
    readonly params: Params,
    private readonly options: PlannerOptions,
  ) {
    this.modules = new Modules(params.folder, options.loadLibrary, params.settings.python);
    this.catalogue = catalogueWith(this.modules);
  }

  /** Never throws for a mistake. Wait for one call before making the next. */
  async plan(name: string): Promise<StagePlans> {
    const known = this.planned.get(name);
    if (known) return known;
    const { stages, problems, warnings } = this.read(name);
    const findings: Findings = { mistakes: [...problems], inputErrors: [], warnings: [...warnings] };
    const plans: Plan[] = [];
    this.inProgress.add(name);
    for (const stage of stages) plans.push(await this.planItem(new ProblemCollector(stage, findings)));
    this.inProgress.delete(name);
    const result: StagePlans = {
      name,
      plans,
      mistakes: withoutRepeats([
        ...findings.mistakes,
        ...plans.flatMap((plan) => forbiddenOutputs(plan, this.params.fileName)),
        ...destinationClashes(plans),
        ...urlClashes(plans),
        ...(await clashesIn(plans, this.realPaths)),
      ]),
      inputErrors: withoutRepeats(findings.inputErrors),
      warnings: withoutRepeats(findings.warnings),
    };
    this.planned.set(name, result);
    if (this.inProgress.size === 0) await this.findUrlReceipts();
    return result;
  }

  /** Plans one stage or item, and looks at no input and no other stage. */
  planWith(standIns: StandIns, collector: ProblemCollector): Promise<Plan> {
    return this.planItem(collector, standIns);
  }

  /** The plans that write a file, a folder that holds it, or, if it is a folder, a file in it. */
  async writersOf(name: string): Promise<Plan[]> {
    const ofUrl = isUrl(name) ? await this.writersOfUrl(normalise(name)) : [];
    const { folder } = this.params;
    const path = resolve(folder, name);
    const writes = (plan: Plan): boolean =>
      filesWritten(plan).some((file) => areNested(path, resolve(folder, file.name)));
    return [...ofUrl, ...(await this.plansThatMayWrite(normalise(name))).filter(writes)];
  }

  isWrittenByOtherTool(name: string): boolean {
    const { folder } = this.params;
    return this.otherToolOutputs().some((output) => isWithin(resolve(folder, name), resolve(folder, output)));
  }

  /** Whether a stage that has a mistake may write a file. Its outputs cannot be told until that is fixed. */
  async mayBeWritten(name: string): Promise<boolean> {
    return (await this.plansThatMayWrite(normalise(name))).some(({ isComplete }) => !isComplete);
  }

  private async writersOfUrl(url: string): Promise<Plan[]> {
    const writesUrls = ({ writes }: Stage) => writes.some((write) => isUrl(outputPath(write, '')));
    const plans: Plan[] = [];
    for (const name of this.params.stageNames)
      if (this.read(name).stages.some(writesUrls)) plans.push(...(await this.plan(name)).plans);
    return plans.filter((plan) => urlsWritten(plan).some(({ name }) => areNestedUrls(name, url)));
  }

  /** It waits until no stage is half planned, since that one may be the writer. */
  private async findUrlReceipts(): Promise<void> {
    for (const [stage, receipts] of this.urlReaders.splice(0)) {
      for (const { name: url } of urlsRead(stage)) {
        const written = (await this.writersOfUrl(url)).flatMap(urlsWritten);
        for (const { name } of written)
          if (areNestedUrls(name, url)) receipts.push(...toList(receiptOfUrl(name, stage)));
      }
    }
  }

  private async plansThatMayWrite(pathOrGlob: string): Promise<Plan[]> {
    const candidates = this.findCandidates(pathOrGlob);
    const plans: Plan[] = [];
    for (const name of candidates)
      if (!this.inProgress.has(name)) plans.push(...(await this.plan(name)).plans);
    return plans;
  }

  /** In the order of the params file. */
  private findCandidates(pathOrGlob: string): string[] {
    const { folder, stageNames } = this.params;
    this.index ??= this.indexOutputs();
    const { index } = this;
    const found = withContents(canonical(folder, pathOrGlob)).flatMap((each) => index.stagesFor(each));
    return stageNames.filter((name) => found.includes(name));
  }

  private indexOutputs(): OutputIndex {
    const index = new OutputIndex();
    for (const name of this.params.stageNames)
      for (const pattern of this.read(name).stages.flatMap(outputPatterns)) index.add(name, pattern);
    return index;
  }

  private otherToolOutputs(): readonly string[] {
    this.otherOutputs ??= this.options.otherToolOutputs?.().map(normalise) ?? [];
    return this.otherOutputs;
  }

  private read(name: string): StageReading {
    const reading = this.readings.get(name) ?? readStages(this.params, name);
    this.readings.set(name, reading);
    return reading;
  }

  private async planItem(collector: ProblemCollector, standIns?: StandIns): Promise<Plan> {
    const { stage } = collector;
    const { writes } = stage;
    const plannedOutputs: PlannedOutputs = async (pathOrGlob) => {
      const plans = await this.plansThatMayWrite(pathOrGlob);
      const ours = plans.flatMap(filesWritten).map(({ name }) => name);
      return {
        names: [...ours, ...this.otherToolOutputs()],
        tables: plans.flatMap(({ outputs }) => outputs),
      };
    };
    const inputs: readonly (Input | SourceInput)[] | undefined =
      standIns?.inputs ?? (await planInputs(plannedOutputs, collector));
    const tables =
      inputs &&
      new TableKeys(
        inputs.flatMap(({ keys }) => keys),
        collector,
      );
    const preparer = new StepPreparer(this.catalogue, this.modules, collector, standIns?.pathFor);
    const importing = <Result>(
      at: KeyPath,
      reference: string,
      prepare: (reference: string) => Promise<Result>,
    ) =>
      collector.attemptAsync([...at, 'import_from'], () => {
        preparer.dependOnModule(reference, [...at, 'import_from']);
        return prepare(reference);
      });
    const loaders = new Map<Load, CustomLoader>();
    for (const load of stage.loads) {
      const queryFile = standIns ? undefined : queryFileOf(load.source);
      if (queryFile !== undefined)
        preparer.dependencies.push({ name: normalise(queryFile), at: [...load.at, 'query_file'] });
      if (load.importFrom === undefined) continue;
      const loader = await importing(load.at, load.importFrom, (reference) =>
        customLoader(this.modules, reference, load.returnKeys),
      );
      if (loader) loaders.set(load, loader);
    }
    const { steps, isComplete } = await planSteps(preparer, inputs ?? [], tables, collector);
    const writers = new Map<Write, CustomWriter | undefined>();
    for (const write of writes) {
      if (write.importFrom === undefined) continue;
      writers.set(
        write,
        await importing(write.at, write.importFrom, (reference) => customWriter(this.modules, reference)),
      );
    }
    const outputs =
      tables && isComplete ? collector.attempt([], () => planOutputs(stage, tables, writers)) : undefined;
    const urlReceipts: string[] = [];
    if (!standIns) this.urlReaders.push([stage, urlReceipts]);
    return {
      stage,
      inputs: inputs?.filter((input) => 'path' in input) ?? [],
      sources: inputs?.filter((input) => 'source' in input) ?? [],
      steps,
      outputs: outputs ?? [],
      python: this.modules.python,
      loaders,
      dependencies: [...new Map(preparer.dependencies.map((file) => [file.name, file])).values()],
      references: preparer.references,
      products: preparer.products,
      urlReceipts,
      reports: planReports(stage),
      isComplete: outputs !== undefined,
    };
  }
}

/** Only a path with no extension is taken to be a folder, so that few stages need be planned. */
function withContents(path: string): string[] {
  return extname(path) === '' ? [path, posix.join(path, '**')] : [path];
}

/** Paths and globs that cover whatever a stage may write, found without planning it. */
function outputPatterns(stage: Stage): string[] {
  const { writes, report, transformations } = stage;
  const written = [
    ...writes.map((write) => outputPath(write, '*')),
    ...writes
      .filter(({ options }) => 'partition_cols' in options)
      .map((write) => `${outputPath(write, '*')}/**`),
    ...Object.values(report),
    ...extraOutputs(stage).flatMap(({ name }) => withContents(name)),
  ];
  return [...written, ...transformations.map((step) => step?.dump_to_file)]
    .filter((path) => typeof path === 'string')
    .map((path) => canonical(stage.folder, path));
}
