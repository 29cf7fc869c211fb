import { resolve } from 'node:path';
import { memoryExecutor } from '../engines/memory/executor.js';
import { configurationError } from '../errors.js';
import { Frame } from '../frame/frame.js';
import { Origins } from '../frame/origins.js';
import { silentLog } from '../log.js';
import type { PlanContext, RunContext } from '../steps/step.js';
import type { Table } from '../table/table.js';
import { runValidations, type ValidationOutcome } from './run-validations.js';
import { prepareSchema } from './schemas/prepare-schema.js';

function needsStage(what: string): never {
  throw configurationError(`${what} works only in a stage`);
}

/** Validates one table, whose key is `data`. Paths start at the working folder, unless `given` says otherwise. */
export async function validateTable(
  table: Table,
  schema: unknown,
  given: Partial<PlanContext & RunContext> = {},
): Promise<ValidationOutcome> {
  const context: PlanContext & RunContext = {
    item: undefined,
    dependOn: (path) => resolve(path),
    produce: () => needsStage('writing a file'),
    importExport: () => needsStage('"import_from"'),
    log: silentLog,
    origins: new Origins(),
    stage: {},
    table: (key) => needsStage(`a check against table "${key}"`),
    load: (path) => needsStage(`a check against "${path}"`),
    writeFile: () => needsStage('writing a file'),
    isSensitive: () => false,
    ...given,
  };
  const step = await prepareSchema(schema, context);
  const tables = new Map([['data', Frame.of(memoryExecutor, table, 'data')]]);
  return runValidations(tables, [{ step, keys: ['data'] }], context);
}
