import { readFileSync } from 'node:fs';
import { globSync } from 'tinyglobby';
import { importProblems } from './import-order.js';

const files = globSync('**/*.ts', { cwd: 'src' }).sort();
const problems = importProblems(new Map(files.map((file) => [file, readFileSync(`src/${file}`, 'utf8')])));
if (problems.length > 0) {
  console.error([...problems, 'Imports point down the list in scripts/import-order.js.'].join('\n'));
  process.exitCode = 1;
}
