import { dirname, resolve } from 'node:path';
import { importDqmarc } from '../../authoring/dqmarc/import-dqmarc.js';
import { type AddCommand, withExamples } from '../command.js';

export const addImportDqmarc: AddCommand = (program, cli) => {
  const command = program
    .command('import-dqmarc')
    .description('print the validations that equal a DQMaRC rules file')
    .argument('<rules>', 'the file of test parameters; its lookup files are looked for beside it')
    .action(async (rules: string) => {
      cli.printAsIs(await importDqmarc(rules, dirname(resolve(cli.paramsFile)), cli.log));
    });
  withExamples(command, 'stagerun import-dqmarc test_params.csv');
};
