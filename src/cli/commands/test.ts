import { writeFile } from 'node:fs/promises';
import type { EngineName } from '../../engines/engines.js';
import { configurationError } from '../../errors.js';
import { formatOfPath } from '../../formats/formats.js';
import { counted } from '../../messages.js';
import { writeAtomically } from '../../run/staging.js';
import { engineOption } from '../arguments.js';
import { printable } from '../colours.js';
import { type AddCommand, withExamples } from '../command.js';

export const addTest: AddCommand = (program, cli) => {
  const command = program
    .command('test')
    .description('run stages on the rows in params.test.yaml; reads no input and writes no output')
    .argument('[stage...]', 'the stages to test; by default all that have tests')
    .option('--junit <path>', 'write the results as JUnit XML too')
    .addOption(engineOption())
    .action(async (stages: string[], { junit, engine }: { junit?: string; engine?: EngineName }) => {
      if (junit !== undefined && (formatOfPath(junit) || /\.ya?ml$/i.test(junit))) {
        throw configurationError(`the XML would be written to "${junit}"`, {
          hint: 'give --junit a path that ends in .xml',
        });
      }
      const { junitOfTests, runTests } = await import('../../review/testing/run-tests.js');
      const { log } = cli;
      const results = await runTests(await cli.planner(), stages, {
        engine,
        log,
        onResult({ stage, name, failures, logged }) {
          const passed = failures.length === 0;
          cli.print(`${passed ? 'ok  ' : 'FAIL'}  ${printable(`${stage}: ${name}`)}\n`);
          for (const line of logged) log[passed ? 'debug' : 'info'](`[${stage}] ${line}`);
          for (const failure of failures) log.error(failure);
        },
      });
      const failed = results.filter(({ failures }) => failures.length > 0).length;
      cli.print(`${counted(results.length, 'test')}: ${results.length - failed} passed, ${failed} failed\n`);
      if (failed > 0) cli.exitWith(1);
      if (junit !== undefined) await writeAtomically(junit, (path) => writeFile(path, junitOfTests(results)));
    });
  withExamples(command, 'stagerun test', 'stagerun test clean_visits --junit tests.xml');
};
