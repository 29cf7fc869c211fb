// Builds the library, and the command. The command bundles its packages too, and so starts several times faster.
import { createHash } from 'node:crypto';
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { build } from 'rolldown';
import { lazyImports } from './lazy-imports.js';
import { licencesOf } from './licences.js';

const shared = {
  platform: 'node',
  checks: { ineffectiveDynamicImport: false },
  transform: { target: 'node20' },
};
/** A chunk of these modules and of all that they import. Many small chunks are slower to load than one large one. */
const chunkOf = (name, ...modules) => ({
  name,
  test: (id) => modules.some((module) => resolve(id) === resolve(`src/${module}.ts`)),
});

rmSync('dist', { recursive: true, force: true });

await build({
  ...shared,
  input: 'src/index.ts',
  external: (id, importer) => importer !== undefined && !id.startsWith('.') && !isAbsolute(id),
  output: { dir: 'dist', chunkFileNames: 'library/[name]-[hash].js' },
});

const { output: chunks } = await build({
  ...shared,
  input: { main: 'src/cli/main.ts' },
  external: ['jiti', /^@duckdb\//, 'iconv-lite'],
  // yaml's build for Node reads an environment variable for every token.
  resolve: { alias: { yaml: resolve('node_modules/yaml/browser/index.js') } },
  plugins: [
    lazyImports([
      'acorn',
      'ajv',
      'picocolors',
      'yaml',
      'child_process',
      'crypto',
      'fs/promises',
      'module',
      'os',
      'stream',
      'timers/promises',
      'v8',
      'zlib',
    ]),
  ],
  output: {
    dir: 'dist/command',
    entryFileNames: '[name].cjs',
    chunkFileNames: '[name].cjs',
    // Scripts with no import(), because Node 20 can keep the bytecode of nothing else.
    format: 'cjs',
    dynamicImportInCjs: false,
    strict: true,
    topLevelVar: true,
    // The launcher calls it. Wrapping it there would copy the whole text.
    postBanner: '(function (module, exports, require, __filename) {',
    postFooter: '})',
    // Quicker to read, in half the memory.
    charset: 'ascii',
    codeSplitting: {
      groups: [
        chunkOf('core', 'cli/main', 'run/open-planner', 'preflight/find-problems'),
        chunkOf(
          'runner',
          'run/run-stages',
          'engines/memory/engine',
          'formats/load-options',
          'formats/csv/read',
          'formats/csv/write',
        ),
        chunkOf('steps', 'plan/catalogue'),
      ],
    },
    minify: { compress: false, mangle: { keepNames: { class: true, function: false } } },
    comments: false,
  },
});

const hash = chunks.reduce((all, { code }) => all.update(code), createHash('sha256')).digest('hex');
await build({
  ...shared,
  input: 'src/cli/launch.ts',
  transform: { ...shared.transform, define: { BUNDLE_HASH: JSON.stringify(hash) } },
  plugins: [lazyImports(['os'])],
  // Node starts its loader of ES modules in a quarter of its own start-up time.
  output: { file: 'dist/cli.cjs', format: 'cjs', strict: true, comments: false },
});
chmodSync('dist/cli.cjs', 0o755);
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', licencesOf(chunks.flatMap(({ moduleIds }) => moduleIds)));
