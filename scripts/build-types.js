// Writes the declarations that index.d.ts reaches, and no others: the rest are not supported.
import { execSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

execSync('tsc', { stdio: 'inherit' });
const reached = new Map([[join('dist/types/index.d.ts'), '']]);
for (const file of reached.keys()) {
  const text = readFileSync(file, 'utf8');
  reached.set(file, text);
  for (const [, path] of text.matchAll(/(?:from |import\()['"](\.[^'"]*)\.js['"]/g)) {
    const imported = join(dirname(file), `${path}.d.ts`);
    if (!reached.has(imported)) reached.set(imported, '');
  }
}
rmSync('dist/types', { recursive: true });
for (const [file, text] of reached) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}
