import { inferSchema } from '../../authoring/infer-schema.js';
import { loadOption, withLoadOption } from '../arguments.js';
import { type AddCommand, withExamples } from '../command.js';

interface Flags {
  readonly load?: string;
  readonly sensitive?: readonly string[];
}

export const addInferSchema: AddCommand = (program, cli) => {
  const command = program
    .command('infer-schema')
    .description('print a schema that a file passes, and that pandera also loads')
    .argument('<file>', 'the data file')
    .option('--sensitive <columns...>', 'give these columns no range and no list of values')
    .addOption(loadOption())
    .action(async (file: string, { load, sensitive }: Flags) => {
      cli.printAsIs(
        await withLoadOption(load, (options) => inferSchema(file, { load: options, sensitive }, cli.log)),
      );
    });
  withExamples(command, 'stagerun infer-schema visits.csv > visits.schema.yaml');
};
