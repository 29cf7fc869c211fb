import { configText } from '../../dvc/update.js';
import { type AddCommand, withExamples } from '../command.js';

export const addGetConfig: AddCommand = (program, cli) => {
  const command = program
    .command('get-config')
    .description("print a stage's entry for dvc.yaml")
    .argument('<stage>')
    .action(async (stage: string) => {
      cli.printAsIs(await configText(await cli.planner(), stage, cli.log));
    });
  withExamples(command, 'stagerun get-config visits');
};
