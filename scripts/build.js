// Builds the library, which imports its packages, and the command, which bundles them.
import { chmodSync, copyFileSync, rmSync, writeFileSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { build } from 'rolldown';
import { licencesOf } from './licences.js';

const shared = {
  platform: 'node',
  checks: { ineffectiveDynamicImport: false },
  transform: { target: 'node20' },
};

rmSync('dist', { recursive: true, force: true });

await build({
  ...shared,
  input: 'src/index.ts',
  external: (id, importer) => importer !== undefined && !id.startsWith('.') && !isAbsolute(id),
  output: { dir: 'dist', chunkFileNames: 'library/[name]-[hash].js' },
});

const { output: chunks } = await build({
  ...shared,
  input: 'src/cli/launch.ts',
  external: ['jiti', /^@duckdb\//, 'iconv-lite'],
  output: {
    dir: 'dist',
    entryFileNames: 'cli.cjs',
    chunkFileNames: 'command/[name]-[hash].cjs',
    format: 'cjs',
    strict: true,
    comments: false,
    // Node 20 parses the whole bundle at every start.
    minify: { mangle: { keepNames: true } },
    charset: 'ascii',
  },
});
chmodSync('dist/cli.cjs', 0o755);
// Both the library and the command look for these in the folders above their own files.
for (const name of ['worker.py', 'database.py']) copyFileSync(`src/modules/python/${name}`, `dist/${name}`);
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', licencesOf(chunks.flatMap(({ moduleIds }) => moduleIds)));
