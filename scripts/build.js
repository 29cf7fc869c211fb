// Builds the library, and the command. The command bundles its packages too, and so starts several times faster.
import { createHash } from 'node:crypto';
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { licencesOf } from './licences.js';

const shared = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  external: ['jiti', '@duckdb/*'],
  logLevel: 'warning',
};

rmSync('dist', { recursive: true, force: true });

const [, { metafile }] = await Promise.all([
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
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'bundleUrl' },
    banner: { js: "'use strict';" },
    minifyWhitespace: true,
    lineLimit: 500,
    legalComments: 'none',
    metafile: true,
  }),
]);

const hash = createHash('sha256').update(readFileSync('dist/command.cjs')).digest('hex');
await build({
  ...shared,
  entryPoints: ['src/cli/launch.ts'],
  outfile: 'dist/cli.js',
  format: 'esm',
  define: { BUNDLE_HASH: JSON.stringify(hash) },
});
chmodSync('dist/cli.js', 0o755);
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', licencesOf(Object.keys(metafile.inputs)));
