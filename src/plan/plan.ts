import { canonical, globFolder, MAGIC } from '../config/paths.js';
import type { Load, Source, Stage } from '../config/stage.js';
import { splitUrl } from '../config/urls.js';
import type { KeyPath, Problem } from '../errors.js';
import type { Destination } from '../formats/databases/write-options.js';
import type { DataFile } from '../formats/format.js';
import type { Part } from '../formats/stack/options.js';
import type { CustomLoader, CustomWriter } from '../modules/custom-files.js';
import type { Python } from '../modules/python/python.js';
import type { FileNeeds } from '../steps/step.js';
import type { TransformationStep } from '../steps/transformations/transformation.js';
import type { SchemaStep } from '../steps/validations/schemas/static-schema.js';
import type { ValidationStep } from '../steps/validations/validation.js';
import { groupedBy } from '../yaml/mapping.js';
import { toList } from '../yaml/option.js';
import { receiptOfUrl } from './url-tracking.js';

/**
 * One stage, or one foreach item, with its steps resolved and its tables and files traced. `run`, `get-config` and
 * `check` all read this, so they cannot disagree. Paths are normalised, and relative to the stage's folder.
 */
export interface Plan {
  readonly stage: Stage;
  readonly inputs: readonly Input[];
  readonly sources: readonly SourceInput[];
  readonly steps: readonly PlannedStep[];
  readonly outputs: readonly Output[];
  /** Reads a source that Node has no driver for. */
  readonly python: Python;
  readonly loaders: ReadonlyMap<Load, CustomLoader>;
  /** The modules, and the query, schema, lookup and fitted files, that it reads. */
  readonly dependencies: readonly PlannedFile[];
  /** The data files among those, with the columns that the steps need of them. */
  readonly references: readonly (PlannedFile & FileNeeds)[];
  /** The files that its steps write, such as a fit. */
  readonly products: readonly PlannedFile[];
  /** Those of the URLs that it reads, which other stages write and DVC cannot track. Only DVC needs them. */
  readonly urlReceipts: readonly string[];
  readonly reports: readonly (PlannedFile & { readonly kind: keyof Stage['report'] })[];
  /** Whether every step and table is known. A mistake leaves out whatever depends on it. */
  readonly isComplete: boolean;
}

export interface PlannedFile {
  readonly name: string;
  /** Where in the stage it is named. */
  readonly at: KeyPath;
}

/** A file or a folder that an entry of `load` reads. `partsOf` tells what it holds. */
export interface Input extends Pick<DataFile, 'name' | 'path' | 'options'> {
  readonly load: Load;
  /** The keys of its tables: one, unless a custom loader returns several. */
  readonly keys: readonly string[];
  /** Whether all the inputs of its entry are one table. */
  readonly sharesKey: boolean;
  /** The pattern that matched it, if one did. */
  readonly glob?: string;
  /** For a folder that another stage will fill: the pattern that its files must match then. */
  readonly pattern?: string;
  /** For a member of a zip file, or a sheet, that is a table of its own. */
  readonly part?: Part;
}

/** A table that is in no local file. Nothing but a run or a preview reads it. */
export interface SourceInput extends Pick<Input, 'name' | 'load'> {
  readonly keys: readonly [string];
  readonly source: Source;
}

/** One table on its way to a file, a sheet or a folder of partitions. */
export interface Output extends DataFile {
  readonly key: string;
  /** Where its entry of `write` stands. */
  readonly at: KeyPath;
  readonly writer?: CustomWriter;
  /** Set where the entry names a sheet. Such outputs with one `name` are one workbook. */
  readonly sheet?: string;
  /** Set where `path` is a folder, with a level of folders inside for each of these columns. */
  readonly partitionColumns?: readonly string[];
  /** Set where the rows go to a database. The file is then their receipt. */
  readonly destination?: Destination;
  /** Set where `name` is a URL, to which the cluster writes a folder. */
  readonly isUrl?: true;
}

export type PlannedStep = PlannedTransformation | ValidationRound;

interface Numbered {
  /** For the log. */
  readonly label: string;
  /** 0 for what belongs to `load`, then the number of the transformation, and one more for `validations`. */
  readonly number: number;
}

export interface Selected<Step> {
  readonly step: Step;
  readonly at: KeyPath;
  /** The tables that it applies to. */
  readonly keys: readonly string[];
}

export interface PlannedTransformation extends Numbered, Selected<TransformationStep> {
  readonly kind: 'transformation';
  /** `keys`, or none if the step keeps them. */
  readonly replacedKeys: readonly string[];
  /** The tables that take their place. */
  readonly resultKeys: readonly string[];
  readonly outputSchema?: SchemaStep;
}

/** Validations that see the same rows: those of the stage, or one schema of `load` or of a transformation. */
export interface ValidationRound extends Numbered {
  readonly kind: 'validation';
  readonly validations: readonly Selected<ValidationStep>[];
  /** Set where a schema tells the columns of tables that are not known otherwise. */
  readonly schema?: SchemaStep;
}

/** What was found wrong, with positions. */
export interface Findings {
  readonly mistakes: Problem[];
  /** Inputs that are missing or cannot be read. */
  readonly inputErrors: Problem[];
  readonly warnings: Problem[];
}

/** The plans of a stage: one for each foreach item. */
export interface StagePlans extends Findings {
  readonly name: string;
  readonly plans: readonly Plan[];
}

/** The inputs of each loaded table, or of each call of a custom loader. */
export function byTable(inputs: readonly Input[]): [Input, ...Input[]][] {
  const tables = groupedBy(inputs, ({ keys }) => keys.slice(0, 1));
  return [...tables.values()].flatMap(([first, ...rest]) => (first ? [[first, ...rest]] : []));
}

/** As `byTable`, with the sources, in the order of `load`. */
export function loadedTables({ inputs, sources, stage }: Plan): (SourceInput | [Input, ...Input[]])[] {
  const entryOf = (table: SourceInput | [Input, ...Input[]]) =>
    stage.loads.indexOf((Array.isArray(table) ? table[0] : table).load);
  return [...byTable(inputs), ...sources].sort((a, b) => entryOf(a) - entryOf(b));
}

/** What messages call the inputs of one table. */
export function nameOfInputs([first, ...rest]: readonly [Input, ...Input[]]): string {
  if (rest.length === 0) return first.part?.name ?? first.pattern ?? first.name;
  return [...new Set([first, ...rest].map(({ name, glob, pattern }) => glob ?? pattern ?? name))].join(', ');
}

export function filesRead({ inputs, dependencies, stage }: Plan): PlannedFile[] {
  return [
    ...inputs.map(({ name, load }) => ({ name, at: [...load.at, 'path'] })),
    ...dependencies,
    ...stage.dvc.extraDeps.map((name) => ({ name, at: ['extra_deps'] })),
    ...(stage.dvc.extraFields.deps ?? []).map((name) => ({ name, at: ['extra_stage_fields', 'deps'] })),
  ];
}

/** A glob counts as the folder that holds its matches. */
export function urlsRead({ loads }: Stage): PlannedFile[] {
  return loads.flatMap(({ source, at }) =>
    source?.kind === 'url' ? source.urls.map((url) => ({ name: withoutGlob(url), at: [...at, 'path'] })) : [],
  );
}

export function withoutGlob(url: string): string {
  const [start, rest] = splitUrl(url);
  return MAGIC.test(rest) ? start + globFolder(rest) : url;
}

export function urlsWritten({ outputs }: Plan): PlannedFile[] {
  return outputs.flatMap(({ name, at, isUrl }) => (isUrl ? { name, at: [...at, 'path'] } : []));
}

const written = new WeakMap<Plan, readonly PlannedFile[]>();

export function filesWritten(plan: Plan): readonly PlannedFile[] {
  const files = written.get(plan) ?? listWritten(plan);
  written.set(plan, files);
  return files;
}

function listWritten(plan: Plan): PlannedFile[] {
  const { outputs, products, reports, stage } = plan;
  const receipts = urlsWritten(plan).flatMap((url) =>
    toList(receiptOfUrl(url.name, stage)).map((name) => ({ ...url, name })),
  );
  const data = byFile(outputs.filter(({ isUrl }) => !isUrl)).map(([{ name, at, destination }]) => ({
    name,
    at: [...at, destination ? 'receipt' : 'path'],
  }));
  const files = [...data, ...receipts, ...products, ...reports];
  for (const extra of extraOutputs(stage)) {
    // A stage's field may name one of its outputs again, to give it flags.
    const isSame = ({ name }: PlannedFile) =>
      canonical(stage.folder, name) === canonical(stage.folder, extra.name);
    if (extra.at[0] === 'extra_outs' || !files.some(isSame)) files.push(extra);
  }
  return files;
}

/** Each output by itself, but for the sheets of a workbook, which come together. */
export function byFile(outputs: readonly Output[]): [Output, ...Output[]][] {
  const files = new Map<string | Output, [Output, ...Output[]]>();
  for (const output of outputs) {
    const file = output.sheet === undefined ? output : output.name;
    files.set(file, [...(files.get(file) ?? []), output]);
  }
  return [...files.values()];
}

export function extraOutputs({ dvc: { extraOuts, extraFields } }: Stage): PlannedFile[] {
  const filesIn = (outs: typeof extraOuts | undefined, ...at: KeyPath) =>
    toList(outs).flatMap((out) =>
      (typeof out === 'string' ? [out] : Object.keys(out)).map((name) => ({ name, at })),
    );
  return [
    ...filesIn(extraOuts, 'extra_outs'),
    ...(['outs', 'metrics', 'plots'] as const).flatMap((list) =>
      filesIn(extraFields[list], 'extra_stage_fields', list),
    ),
  ];
}

/** Whether a file is only there for DVC's sake: stagerun itself neither reads nor writes it. */
export function isExtra({ at: [key] }: PlannedFile): boolean {
  return String(key).startsWith('extra_');
}

export function validationsOf({ steps }: Plan): ValidationStep[] {
  return steps.flatMap((planned) =>
    planned.kind === 'validation' ? planned.validations.map(({ step }) => step) : [],
  );
}

/** `results` stand where the first of `replaced` stood. */
export function replaceTables<Table>(
  tables: ReadonlyMap<string, Table>,
  replaced: readonly string[],
  results: ReadonlyMap<string, Table>,
): Map<string, Table> {
  const keepsKeys = replaced.every((key) => results.has(key));
  const after = new Map<string, Table>();
  const put = (table: Table, key: string) => void after.set(key, table);
  tables.forEach((table, key) => {
    if (keepsKeys || !replaced.includes(key)) put(table, key);
    else if (key === replaced[0]) results.forEach(put);
  });
  results.forEach(put);
  return after;
}
