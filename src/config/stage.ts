import type { EngineName } from '../engines/engines.js';
import type { SparkSettings } from '../engines/spark-remote.js';
import type { KeyPath, Problem } from '../errors.js';
import type { ConnectionSetting } from '../formats/databases/connection-option.js';
import type { Destination } from '../formats/databases/write-options.js';
import type { Mapping } from '../yaml/mapping.js';
import type { DataValue, ValueOf } from '../yaml/option.js';
import type { Item } from './foreach.js';
import { tableKey } from './interpolation.js';
import type { Segment } from './placeholder.js';
import type { stageKeys, stepOption } from './stage-options.js';

type Declared<Key extends keyof typeof stageKeys> = ValueOf<(typeof stageKeys)[Key]>;

/** A step as it is written, with its placeholders filled. The planner checks its options. */
export type StepEntry = ValueOf<typeof stepOption>;

/** One entry of `load`. */
export interface Load {
  /** `['load']`, with the entry's position if it is one of a list. */
  readonly at: KeyPath;
  /** Files, folders and globs, relative to the stage's folder. */
  readonly paths: readonly string[];
  /** Set where the table is in no local file. The entry then has a `key`, and no `paths`. */
  readonly source?: Source;
  /** As the user gave it. Without one, the extension of each file tells it. */
  readonly format?: string;
  /** Given exactly when the format is `custom`. */
  readonly importFrom?: string;
  readonly returnKeys?: readonly string[];
  /** The one table that all the entry's rows go to. */
  readonly key?: string;
  /** In the order written: `[pattern, key]`, or `[key, path]`. */
  readonly keyMap: readonly (readonly [string, string])[];
  readonly sourceColumn?: string;
  /** Patterns for the files to read from a zip file. */
  readonly members?: readonly string[];
  readonly schema?: unknown;
  /** The other keys: the options of the format, or of the user's function. */
  readonly options: Mapping;
}

/** Where the one table of an entry with no local file comes from. Only a run looks at it. */
export type Source = DatabaseSource | UrlSource | CatalogSource;

/** Files, folders and globs that a cluster reads. */
export interface UrlSource {
  readonly kind: 'url';
  readonly urls: readonly string[];
}

/** A table or a view in a cluster's catalog. */
export interface CatalogSource {
  readonly kind: 'catalog';
  readonly table: readonly string[];
}

/** Has one of `query`, `queryFile` and `table`. */
export interface DatabaseSource {
  readonly kind: 'database';
  readonly connection: ConnectionSetting;
  readonly query?: string;
  readonly queryFile?: string;
  readonly table?: readonly string[];
  readonly parameters: Readonly<Record<string, DataValue | readonly DataValue[]>>;
}

/** One entry of `write`. */
export interface Write {
  /** `['write']`, and then its index if it is in a list. */
  readonly at: KeyPath;
  /** Read it with `outputPath`. */
  readonly path: readonly Segment[];
  /** Set where `sheet_name` holds `${key}`. Read it with `sheetNameOf`. */
  readonly sheetName?: readonly Segment[];
  /** Whether either holds `${key}`, so that it can write several tables. */
  readonly hasKey: boolean;
  readonly format?: string;
  readonly importFrom?: string;
  readonly include?: string | readonly string[];
  readonly exclude?: string | readonly string[];
  readonly options: Mapping;
  /** Set where the rows go to a database. `path` is then that of the receipt. */
  readonly database?: Destination;
}

/** One stage, or one item of a foreach stage, with its placeholders filled. A part with a mistake is undefined. */
export interface Stage {
  readonly name: string;
  readonly item?: Item;
  /** `name`, or `name@item`. */
  readonly label: string;
  /** The absolute folder of the params file. Paths are relative to it. */
  readonly folder: string;
  readonly description?: string;
  readonly engine: EngineName;
  readonly memoryLimit?: string;
  readonly spark?: SparkSettings;
  /** None if any has a mistake. */
  readonly loads: readonly Load[];
  readonly transformations: readonly (StepEntry | undefined)[];
  readonly validations: readonly (StepEntry | undefined)[];
  /** None, if any has a mistake. */
  readonly writes: readonly Write[];
  readonly report: Declared<'report'>;
  readonly dvc: DvcSettings;
  /** Gives a position to a problem whose `at` starts inside the stage, such as `['transformations', 0]`. */
  locate(problem: Problem): Problem;
}

/** What only the stage's entry in dvc.yaml needs. */
interface DvcSettings {
  readonly globalFlags: Declared<'dvc_stage_args'>;
  readonly skipsComparison: boolean;
  readonly extraDeps: readonly string[];
  /** Each is a path, or `{path: flags}` with DVC's flags for it, such as `cache`. */
  readonly extraOuts: readonly (string | Mapping)[];
  readonly extraFields: Declared<'extra_stage_fields'>;
  /** The keys of the top-level values that the stage reads, such as `['split', 'size']`. */
  readonly references: readonly (readonly string[])[];
  /** The strings that placeholders had a part in. */
  readonly templates: readonly (readonly Segment[])[];
}

/** The file that the table `key` is written to. */
export function outputPath({ path }: Write, key: string): string {
  return path.map((segment) => (segment === tableKey ? key : segment.text)).join('');
}

/** The sheet that the table `key` is written to, if the entry names one. */
export function sheetNameOf({ sheetName, options }: Write, key: string): string | undefined {
  if (!sheetName) return options.sheet_name === undefined ? undefined : String(options.sheet_name);
  return sheetName
    .map((segment) => (segment === tableKey ? key : (segment.written ?? segment.text)))
    .join('');
}
