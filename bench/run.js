// The benchmark: see docs/performance.md.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { race } from './measure.js';
import { figure, report, verdicts, withEarlierRows } from './report.js';
import { root, workspace } from './tools.js';
import { workloads } from './workloads.js';

const RESULTS_FILE = join(workspace, 'results.json');
const PAGE = join(root, 'docs/performance.md');
const MARKED = /(?<=<!-- bench -->\n).*(?=<!-- \/bench -->)/s;

const everyContender = new Set(Object.values(workloads).flatMap(({ contenders }) => Object.keys(contenders)));
const options = new Command('npm run bench --')
  .addOption(new Option('--workloads <names...>', 'only these').choices(Object.keys(workloads)))
  .addOption(new Option('--contenders <names...>', 'only these').choices([...everyContender]))
  .option('--rows <counts...>', 'these sizes, such as 1e6', (text, counts = []) => [...counts, count(text)])
  .option('--repeats <count>', 'the most runs of each contender', count)
  .option('--no-run', 'only report the results that are kept')
  .option('--write', 'put the figures into docs/performance.md')
  .parse()
  .opts();

function count(text) {
  if (Number.isInteger(Number(text)) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('Give a whole number above 0.');
}

async function runWorkload(name, results) {
  const { sizes, isFixed, repeats, contenders, setUp } = workloads[name];
  const names = Object.keys(contenders).filter((each) => options.contenders?.includes(each) ?? true);
  if (names.length === 0) return;
  for (const rows of isFixed ? sizes : (options.rows ?? sizes)) {
    const tearDown = await setUp?.(rows);
    const ready = names.map((each) => contenders[each](rows));
    results[name] ??= {};
    // Figures of different runs are not to be compared.
    results[name][rows] = {};
    for (const [index, result] of race(ready, options.repeats ?? repeats(rows)).entries()) {
      results[name][rows][names[index]] = result;
      const detail = `${result.cpuSeconds.toFixed(2)} s of CPU, median of ${result.runs}`;
      console.error(`${name}, ${rows} rows, ${names[index]}: ${figure(result)} (${detail})`);
    }
    writeFileSync(RESULTS_FILE, JSON.stringify(results, null, 2));
    await tearDown?.();
  }
}

mkdirSync(workspace, { recursive: true });
const results = existsSync(RESULTS_FILE) ? JSON.parse(readFileSync(RESULTS_FILE, 'utf8')) : {};
const usual = Object.keys(workloads).filter((name) => !workloads[name].isOptIn);
if (options.run) for (const name of options.workloads ?? usual) await runWorkload(name, results);
process.stdout.write(`${report(results)}\n\n${verdicts(results)}\n`);
if (options.write)
  writeFileSync(
    PAGE,
    readFileSync(PAGE, 'utf8').replace(MARKED, (earlier) => `${report(withEarlierRows(results, earlier))}\n`),
  );
