import { Origins } from '../../src/frame/origins.js';
import { silentLog } from '../../src/log.js';

/** Contexts for running a step outside a stage. `written` and `warnings` record what it did. */
export function stepContexts(tables = {}, overrides = {}) {
  const written = new Map();
  const warnings = [];
  const plan = {
    item: undefined,
    dependOn: (path) => path,
    produce() {},
    warn: (problem) => warnings.push(problem),
    importExport: async () => undefined,
    ...overrides,
  };
  const run = {
    log: { ...silentLog, warn: (problem) => warnings.push(problem) },
    origins: new Origins(),
    stage: {},
    table: (key) => tables[key],
    load: async (path) => tables[path],
    writeFile: async (path, content) => void written.set(path, content),
    isSensitive: () => false,
    noteName() {},
    ...overrides,
  };
  return { plan, run, written, warnings };
}

/** Runs a transformation on one frame, and gives its tables by key. */
export async function transform(transformation, options, frame, contexts = stepContexts()) {
  const step = await transformation.prepare(options, contexts.plan);
  return Object.fromEntries(await step.run(new Map([[frame.key, frame]]), contexts.run));
}
