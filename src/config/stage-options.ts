// The keys of a stage. Steps and file formats declare their own options.
import { ENGINE_NAMES } from '../engines/engines.js';
import {
  anything,
  either,
  flag,
  integer,
  list,
  mapping,
  nothing,
  type Options,
  object,
  oneOf,
  oneOrMany,
  openObject,
  optional,
  required,
  text,
} from '../yaml/option.js';

const path = { ...text, schema: { ...text.schema, minLength: 1 } };
const outputFlags = {
  cache: optional(flag, 'Whether DVC keeps the file. If not, Git may.'),
  persist: optional(flag, 'Keeps DVC from deleting the file before a run.'),
  push: optional(flag, 'Whether `dvc push` sends the file.'),
  remote: optional(text, 'The remote that holds the file.'),
  desc: optional(text, 'What the file holds.'),
  type: optional(text, 'A kind of your own, such as `model`.'),
  labels: optional(list(text), 'Labels of your own.'),
  meta: optional(anything, 'Anything. DVC ignores it.'),
};
const plotFlags = {
  template: optional(text, 'The template that `dvc plots` draws with.'),
  x: optional(text, 'The column for the x axis.'),
  y: optional(text, 'The column for the y axis.'),
  x_label: optional(text, 'The title of the x axis.'),
  y_label: optional(text, 'The title of the y axis.'),
  title: optional(text, 'The title of the plot.'),
  header: optional(flag, 'Whether the file has a header.'),
};
const output = either(path, mapping(object(outputFlags)));
const plot = either(path, mapping(object({ ...outputFlags, ...plotFlags })));
const engine = oneOf(...ENGINE_NAMES);
const importFrom = optional(
  text,
  'With `format: custom`, your function, such as `io.read` or `./io.ts#read`.',
);
const format = optional(text, 'The file format, or `custom`. By default the extension tells it.');

export const settingsOption = object({
  command: optional(path, 'How dvc.yaml calls stagerun, such as `npx stagerun`.'),
  engine: optional(engine, 'The engine of every stage that names none.'),
  python: optional(path, 'The Python that runs your functions, or the folder of its virtual environment.'),
  spark: optional(
    object({
      remote: optional(
        text,
        'The Spark Connect server, as `sc://host:port`, unless `SPARK_REMOTE` names one.',
      ),
      staging: optional(
        path,
        "A folder that the cluster shares, or a URL, for temporary data. By default, this file's folder.",
      ),
      track_urls: optional(flag, 'Set it to false if DVC cannot open the URLs that stages read and write.'),
      expose_pseudonym_key: optional(
        flag,
        "Runs `pseudonymise` on the cluster. Anyone who can read Spark's plans or logs can then recover its key.",
      ),
    }),
    'The settings of `engine: spark`.',
  ),
});

export const loadKeys = {
  path: required(
    either(path, list(path, { minItems: 1 })),
    'A file, a folder, a glob, or a list of them. On Spark, URLs too.',
  ),
  format,
  import_from: importFrom,
  return_keys: optional(
    list(text),
    'With `format: custom`, the keys of the tables that your function returns.',
  ),
  key_map: optional(mapping(either(text, integer())), 'Table keys, as `pattern: key` or `key: path`.'),
  schema: optional(anything, 'A schema that types and validates each file as it is read.'),
};

/** With `format: custom`, keys of these names go to the user's function. */
export const builtInLoadKeys = {
  key: optional(either(path, integer()), 'Stacks all that the entry reads into one table, with this key.'),
  source_column: optional(path, 'A new last column that tells which file or sheet each row came from.'),
  members: optional(
    either(path, list(path, { minItems: 1 })),
    'The files to read from a zip file, such as `*.csv`.',
  ),
};

/** Of an entry of `load` that names no local file. */
export const sourceKeys = {
  key: optional(either(path, integer()), 'The key of the table.'),
  schema: loadKeys.schema,
};

export const writeKeys = {
  path: required(path, 'Where each table goes. `${key}` is the key of the table.'),
  format,
  import_from: importFrom,
  include: optional(oneOrMany(text), 'The tables to write: regular expressions that match a whole key.'),
  exclude: optional(oneOrMany(text), 'The tables to leave out, likewise.'),
};

export const stepOption = openObject({ id: required(text, 'The name of the step, such as `filter`.') });

export const stageKeys = {
  description: optional(text, 'What the stage is for.'),
  foreach: optional(either(list(anything), mapping(anything)), 'Runs the stage once for each `${item}`.'),
  matrix: optional(
    mapping(list(anything, { minItems: 1 })),
    'Runs the stage once for each combination of values from these lists, as `${item.name}`.',
  ),
  load: required(openObject(loadKeys), 'The files or queries to read: one entry, or a list of them.'),
  transformations: optional(list(stepOption), 'The steps that change the tables, in order.'),
  validations: optional(list(stepOption), 'The checks of the transformed tables.'),
  write: optional(openObject(writeKeys), 'The files or tables to write: one entry, or a list of them.'),
  report: optional(
    object({
      json: optional(path, 'Where to write the result of every check, as JSON.'),
      html: optional(path, 'Where to write a self-contained page.'),
      markdown: optional(path, 'Where to write a summary for a pull request or a CI page.'),
      metrics: optional(path, 'Where to write counts and pass rates for `dvc metrics`.'),
      junit: optional(path, 'Where to write JUnit XML.'),
      failures: optional(path, 'Where to write every failing cell, as CSV.'),
    }),
    'The reports of the validations.',
  ),
  engine: optional(
    engine,
    'Runs the stage in memory (`arquero`, the default), as SQL (`duckdb`), or on a cluster (`spark`).',
  ),
  memory_limit: optional(
    text,
    'The memory that DuckDB may use before it spills to disk, or that a table from Spark may take, such as `1GB`.',
  ),
  dvc_stage_args: optional(
    object({
      'log-level': optional(text, 'How much to log.'),
      'log-file': optional(path, 'A file to append the log to.'),
    }),
    'Global flags for the command in dvc.yaml.',
  ),
  dvc_stage_run_args: optional(
    object({
      'skip-validation': optional(either(flag, oneOf(''), nothing), 'Skips the comparison with dvc.yaml.'),
    }),
    'Flags of `run` for the command in dvc.yaml.',
  ),
  extra_deps: optional(oneOrMany(path), 'More files that the stage depends on.'),
  extra_outs: optional(oneOrMany(output), 'More files that the stage writes.'),
  extra_stage_fields: optional(
    object({
      desc: optional(text, 'The description that DVC shows.'),
      frozen: optional(flag, 'Keeps DVC from running the stage.'),
      always_changed: optional(flag, 'Makes DVC run the stage every time.'),
      meta: optional(anything, 'Anything. DVC ignores it.'),
      vars: optional(list(anything), 'More values for the placeholders of the entry.'),
      deps: optional(list(path), 'Added to the dependencies.'),
      params: optional(list(either(text, mapping(anything))), 'Added to the parameters.'),
      outs: optional(list(output), 'Added to the outputs.'),
      metrics: optional(list(output), 'Metrics files that your own functions write.'),
      plots: optional(list(plot), 'Plot files that the stage writes.'),
    }),
    'More fields for the entry in dvc.yaml.',
  ),
};

/** For checking names alone. */
export function anyOptions(names: readonly string[]): Options {
  return Object.fromEntries(names.map((name) => [name, optional(anything, '')]));
}
