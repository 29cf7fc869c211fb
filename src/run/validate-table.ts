// One table against one schema, outside any stage.

import { resolve } from 'node:path';
import type { ColumnTable } from 'arquero';
import { memoryExecutor } from '../engines/memory/executor.js';
import { configurationError } from '../errors.js';
import type { ReadContext } from '../formats/format.js';
import { withFloatsWhereNeeded } from '../frame/expression/too-many-digits.js';
import { Frame } from '../frame/frame.js';
import { Origins } from '../frame/origins.js';
import { Gate } from '../gate/gate.js';
import { gatedResults } from '../gate/results.js';
import { Sensitivity } from '../gate/sensitivity.js';
import { type Log, silentLog, withoutRepeatedWarnings } from '../log.js';
import { Modules } from '../modules/modules.js';
import type { PlannerOptions } from '../plan/planner.js';
import type { PlanContext } from '../steps/step.js';
import type { Report } from '../steps/validations/report-format.js';
import { runValidations } from '../steps/validations/run-validations.js';
import { prepareSchema } from '../steps/validations/schemas/prepare-schema.js';
import type { SchemaStep } from '../steps/validations/schemas/static-schema.js';
import type { Mapping } from '../yaml/mapping.js';
import { buildReport, type Validated } from './report/report.js';
import { loadSingleFile } from './single-file.js';

type LoadLibrary = PlannerOptions['loadLibrary'];

function needsStage(what: string): never {
  throw configurationError(`${what} works only in a stage`, {
    hint: 'describe one in params.yaml, and use "stagerun run"',
  });
}

export function standalonePlanContext(
  loadLibrary: LoadLibrary,
  log = silentLog,
  modules = new Modules(process.cwd(), loadLibrary),
): PlanContext {
  return {
    item: undefined,
    dependOn: (path) => resolve(path),
    warn: (problem) => log.warn(problem),
    produce: () => needsStage('writing a file'),
    importExport: (reference) => modules.importExport(reference),
  };
}

/** On the command line, a schema is a YAML or JSON file, or an export such as `./schemas.ts#visits`. */
export function schemaSourceOf(argument: string): unknown {
  if (/\.(csv|tsv|parquet|xlsx)$/i.test(argument)) {
    throw configurationError(`the schema "${argument}" is a data file`, {
      hint: `give a YAML or JSON file; "stagerun infer-schema ${argument}" prints one`,
    });
  }
  return /\.(ya?ml|json)$/i.test(argument) || !/#|^\w+(\.\w+)+$/.test(argument)
    ? argument
    : { import_from: argument };
}

export async function validateFrame(
  schema: SchemaStep,
  log: Log,
  open: (context: ReadContext, origins: Origins) => Frame | Promise<Frame>,
): Promise<Validated> {
  const sensitivity = new Sensitivity([schema]);
  const gate = Gate.current();
  gate.enter(sensitivity);
  const isSensitive = (name: string) => gate.isSensitive(name);
  const origins = new Origins();
  await schema.beforeLoad?.();
  const frame = await open({ log, isSensitive, textColumns: schema.wantsText }, origins);
  await sensitivity.noteNhsNumbers(frame);
  const tables = new Map([[frame.key, frame]]);
  const round = await withFloatsWhereNeeded(() =>
    runValidations(tables, [{ step: schema, keys: [frame.key] }], {
      log: withoutRepeatedWarnings({ ...silentLog, warn: (problem) => log.warn(problem) }),
      origins,
      stage: {},
      isSensitive,
      noteName() {},
      table: (key) => (key === frame.key ? frame : needsStage(`a check against the table "${key}"`)),
      load: (path, options = {}) => loadSingleFile(path, options, { log, isSensitive }),
      writeFile: () => needsStage('writing a file'),
    }),
  );
  const { results, tableResults } = await gatedResults(gate, round, tables);
  gate.explain(log);
  return { stage: frame.key, results, tables: tableResults };
}

/** The schema types the file as it is read, as `load.schema` does. */
export async function validateFile(
  path: string,
  options: Mapping,
  source: unknown,
  log: Log,
  loadLibrary: LoadLibrary,
): Promise<Validated> {
  const modules = new Modules(process.cwd(), loadLibrary);
  const schema = await prepareSchema(source, standalonePlanContext(loadLibrary, log, modules), {
    typesTheFile: true,
  });
  return modules.closingAfter(() =>
    validateFrame(schema, log, (context, origins) => loadSingleFile(path, options, context, origins)),
  );
}

export async function validateRows(
  rows: ColumnTable | readonly object[],
  source: unknown,
  loadLibrary: LoadLibrary,
): Promise<Report> {
  const modules = new Modules(process.cwd(), loadLibrary);
  const schema = await prepareSchema(source, standalonePlanContext(loadLibrary, silentLog, modules));
  const { fromResult } = await import('../modules/javascript/bridge.js');
  return buildReport(
    await modules.closingAfter(() =>
      validateFrame(schema, silentLog, () => Frame.of(memoryExecutor, fromResult(rows).table, 'data')),
    ),
    Gate.current(),
  );
}
