// Builds the library, and the command. The command bundles its packages too, and so starts several times faster.
import { createHash } from 'node:crypto';
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { lazyImports } from './lazy-imports.js';
import { licencesOf } from './licences.js';

const shared = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  external: ['jiti', '@duckdb/*'],
  logLevel: 'warning',
};

rmSync('dist', { recursive: true, force: true });

const [, ...bundles] = await Promise.all([
  build({
    ...shared,
    entryPoints: ['src/index.ts'],
    outdir: 'dist',
    chunkNames: 'library/[name]-[hash]',
    splitting: true,
    format: 'esm',
    packages: 'external',
  }),
  // One script with no import(), because Node 20 can keep the bytecode of nothing else.
  build({
    ...shared,
    entryPoints: ['src/cli/main.ts'],
    outfile: 'dist/command.cjs',
    format: 'cjs',
    // yaml's build for Node reads an environment variable for every token.
    alias: { yaml: './node_modules/yaml/browser/index.js', '@hpcc-js/wasm-zstd': './zstd.cjs' },
    // Large, and seldom needed.
    external: [...shared.external, 'iconv-lite', './zstd.cjs'],
    plugins: [
      lazyImports([
        'ajv',
        'yaml',
        'child_process',
        'crypto',
        'fs/promises',
        'os',
        'stream',
        'timers/promises',
        'v8',
        'zlib',
      ]),
    ],
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'bundleUrl' },
    // The launcher calls it. Wrapping it there would copy the whole text.
    banner: { js: "(function (require, bundleUrl) {'use strict';" },
    footer: { js: '})' },
    minifyWhitespace: true,
    lineLimit: 500,
    legalComments: 'none',
    metafile: true,
  }),
  build({
    ...shared,
    entryPoints: { zstd: '@hpcc-js/wasm-zstd' },
    outdir: 'dist',
    outExtension: { '.js': '.cjs' },
    format: 'cjs',
    metafile: true,
  }),
]);

// esbuild escapes strings, but not regular expressions. Pure ASCII is quicker to read, in half the memory.
const command = readFileSync('dist/command.cjs', 'utf8').replace(
  /[\u0080-\uffff]/g,
  (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
);
writeFileSync('dist/command.cjs', command);
const hash = createHash('sha256').update(command).digest('hex');
await build({
  ...shared,
  entryPoints: ['src/cli/launch.ts'],
  outfile: 'dist/cli.cjs',
  // Node starts its loader of ES modules in a quarter of its own start-up time.
  format: 'cjs',
  define: { BUNDLE_HASH: JSON.stringify(hash), 'import.meta.dirname': '__dirname' },
});
chmodSync('dist/cli.cjs', 0o755);
writeFileSync(
  'dist/THIRD-PARTY-LICENSES.txt',
  licencesOf(bundles.flatMap(({ metafile }) => Object.keys(metafile.inputs))),
);
