import { posix } from 'node:path';

/** The folders and files of `src/`. Each may import from those below it. A file belongs to its longest match. */
export const ORDER = [
  'cli/',
  'index.ts',
  'authoring/',
  'review/',
  'run/',
  'run/report/',
  'gate/',
  'preflight/',
  'dvc/',
  'plan/',
  'modules/',
  'config/',
  'steps/transformations/',
  'steps/validations/',
  'steps/schema/',
  'steps/uk/',
  'steps/',
  'threads/worker.ts',
  'engines/engines.ts',
  'engines/duckdb/',
  'engines/spark/',
  'engines/sql/',
  'engines/memory/',
  'engines/',
  'formats/',
  'threads/',
  'frame/',
  'frame/table/',
  'frame/expression/',
  'yaml/',
  'temporary-folder.ts',
  'cleanup.ts',
  'secrets.ts',
  'log.ts',
  'messages.ts',
  'errors.ts',
];

/** Upward imports and cycles. `sources` has the text of each file, by its path from `src/`. */
export function importProblems(sources) {
  const imports = new Map([...sources].map(([file, text]) => [file, importsOf(file, text, sources)]));
  return [...[...imports].flatMap(([file, targets]) => orderProblems(file, targets)), ...cyclesIn(imports)];
}

function importsOf(file, text, sources) {
  return [...text.matchAll(/\b(?:from |import ?\(?\s*)'(\.[^']*)\.js'/g)]
    .map(([, path]) => posix.join(posix.dirname(file), `${path}.ts`))
    .filter((target) => target !== file && sources.has(target));
}

function rankOf(file) {
  const [longest] = ORDER.filter((entry) => file.startsWith(entry)).sort((a, b) => b.length - a.length);
  return ORDER.indexOf(longest);
}

function orderProblems(file, targets) {
  if (rankOf(file) < 0) return [`${file} is in no folder of the list`];
  return targets
    .filter((target) => rankOf(target) < rankOf(file))
    .map((target) => `${file} imports ${target}, which is above it`);
}

function cyclesIn(imports) {
  const cycles = [];
  const done = new Set();
  function visit(file, trail) {
    if (trail.includes(file))
      cycles.push(`a cycle: ${[...trail.slice(trail.indexOf(file)), file].join(' → ')}`);
    else if (!done.has(file)) {
      for (const target of imports.get(file)) visit(target, [...trail, file]);
      done.add(file);
    }
  }
  for (const file of imports.keys()) visit(file, []);
  return cycles;
}
