import { writeFile } from 'node:fs/promises';
import { InvalidArgumentError, Option } from 'commander';
import type { EngineName } from '../../engines/engines.js';
import { configurationError } from '../../errors.js';
import { formatOfPath } from '../../formats/formats.js';
import { writeAtomically } from '../../run/staging.js';
import {
  engineOption,
  loadOption,
  rejectPageOverInput,
  wholeNumberFrom,
  withLoadOption,
} from '../arguments.js';
import { type AddCommand, withExamples } from '../command.js';

interface Flags {
  readonly rev?: string;
  readonly key?: readonly string[] | false;
  readonly tolerance?: number;
  readonly cases?: number;
  readonly sensitive?: readonly string[];
  readonly load?: string;
  readonly engine?: EngineName;
  readonly markdown?: boolean;
  readonly json?: boolean;
  readonly html?: string | true;
  readonly exitCode?: boolean;
}

const USAGE = 'stagerun diff OLD NEW, stagerun diff FILE --rev REV, or stagerun diff --rev REV';

export const addDiff: AddCommand = (program, cli) => {
  const command = program
    .command('diff')
    .description('show what changed inside the data, between two files or since a Git revision')
    .argument(
      '[old]',
      'the old file; with --rev, the file to compare, by default every output that has changed',
    )
    .argument('[new]', 'the new file')
    .option('--rev <revision>', "compare with this Git revision, from Git or DVC's cache")
    .option('--key <columns...>', 'the columns that identify a row; by default a "unique" key of the stage')
    .option('--no-key', 'compare whole rows, even if the stage has a key')
    .option('--tolerance <number>', 'how far apart two floats may be and still be the same', toTolerance)
    .option('--cases <n>', 'how many rows of each kind to show; 5 by default', wholeNumberFrom(0))
    .option('--sensitive <columns...>', "show no values of these columns, besides the stage's sensitive ones")
    .addOption(loadOption())
    .addOption(engineOption())
    .addOption(new Option('--markdown', 'print Markdown, for a pull request').conflicts('json'))
    .option('--json', 'print JSON')
    .option('--html [path]', 'write a page too; with no path, print it')
    .option('--exit-code', 'exit with 1 if there is a difference')
    .action(async (first: string | undefined, second: string | undefined, flags: Flags) => {
      const { rev, load, markdown, json, html, exitCode, sensitive = [], ...rest } = flags;
      if (html === true && (markdown || json))
        throw configurationError('only one format can be printed', { hint: 'give --html a path' });
      if (typeof html === 'string') {
        rejectPageOverInput(cli.log, html, cli.paramsFile, ...[first, second].flatMap((file) => file ?? []));
        if (formatOfPath(html))
          throw configurationError(`the page would be written to "${html}"`, {
            hint: 'give --html a path that ends in .html',
          });
      }
      // No params file is needed, but a misspelt one must not leave sensitive columns unmasked.
      if (program.getOptionValueSource('params') === 'cli') await cli.planner();
      const { diffFiles, diffRevision } = await import('../../review/diff.js');
      const views = await import('../../review/views/report.js');
      const { log, paramsFile, loadLibrary } = cli;
      const report = await withLoadOption(load, async (given) => {
        const options = { ...rest, sensitive, load: given, log, paramsFile, loadLibrary };
        if (rev !== undefined && second === undefined) return diffRevision(rev, first, options);
        if (rev === undefined && first !== undefined && second !== undefined)
          return diffFiles({ before: first, after: second }, options);
        throw configurationError(
          rev === undefined ? 'diff needs two files, or --rev' : '--rev takes at most one file',
          {
            hint: `write ${USAGE}\nthe files come before --key and --sensitive`,
          },
        );
      });
      if (json) cli.printAsIs(`${JSON.stringify(report, null, 2)}\n`);
      else if (html === true) cli.printAsIs(views.reportPage(report));
      else cli.printAsIs(markdown ? views.reportMarkdown(report) : views.reportText(report));
      if (exitCode && views.hasDifferences(report)) cli.exitWith(1);
      if (typeof html === 'string')
        await writeAtomically(html, (path) => writeFile(path, views.reportPage(report)));
    });
  withExamples(
    command,
    'stagerun diff old.csv new.parquet --key id',
    'stagerun diff out/visits.csv --rev HEAD',
    'stagerun diff --rev main --markdown',
  );
};

function toTolerance(text: string): number {
  if (/^(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('It must be a number from 0, such as 0.001 or 1e-9.');
}
