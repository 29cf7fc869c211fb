// Builds the library, which imports its packages, and the command and the worker thread, which bundle them.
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

async function bundle(input, name, folder) {
  const { output } = await build({
    ...shared,
    input,
    external: ['jiti', /^@duckdb\//, 'iconv-lite', '@grpc/grpc-js', 'protobufjs'],
    output: {
      dir: 'dist',
      entryFileNames: name,
      chunkFileNames: `${folder}/[name]-[hash].cjs`,
      format: 'cjs',
      strict: true,
      comments: false,
      // Node 20 parses the whole bundle at every start.
      minify: { mangle: { keepNames: true } },
      charset: 'ascii',
    },
  });
  return output;
}

const chunks = [
  ...(await bundle('src/cli/launch.ts', 'cli.cjs', 'command')),
  // For the library too. It is built apart, since chunks that both used would be more files for the command to load.
  ...(await bundle('src/threads/worker.ts', 'stagerun-worker.cjs', 'worker')),
];
chmodSync('dist/cli.cjs', 0o755);
// Both the library and the command look for these in the folders above their own files.
for (const name of ['worker.py', 'database.py']) copyFileSync(`src/modules/python/${name}`, `dist/${name}`);
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', licencesOf(chunks.flatMap(({ moduleIds }) => moduleIds)));
