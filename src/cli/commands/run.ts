import { Option } from 'commander';
import { noStages } from '../../config/params.js';
import { runningItem } from '../../dvc/running-stage.js';
import type { EngineName } from '../../engines/engines.js';
import { configurationError } from '../../errors.js';
import { quoted } from '../../messages.js';
import { runStages } from '../../run/run-stages.js';
import { engineOption, itemOption } from '../arguments.js';
import { type AddCommand, withExamples } from '../command.js';

interface Flags {
  readonly all?: boolean;
  readonly item?: string;
  readonly dvcItem?: boolean;
  readonly engine?: EngineName;
  readonly matches?: string;
  readonly skipValidation?: boolean;
}

export const addRun: AddCommand = (program, cli) => {
  const command = program
    .command('run')
    .description('run stages, each after those whose outputs it reads')
    .argument('[stage...]', 'the names of the stages')
    .option('--all', 'run every stage')
    .addOption(itemOption().conflicts('all'))
    .addOption(
      new Option('--dvc-item', 'in dvc.yaml, only the item that DVC is running').conflicts(['all', 'item']),
    )
    .addOption(engineOption())
    .option('--skip-validation', 'do not compare the stage with its entry in dvc.yaml; validations still run')
    .option(
      '--matches <count>',
      'has no effect on the run; in dvc.yaml, makes DVC notice that a glob lost a file',
    )
    .action(async (stages: string[], { all, matches: _, dvcItem, ...flags }: Flags) => {
      const item = dvcItem ? runningItem() : flags.item;
      const planner = await cli.planner();
      const { stageNames } = planner.params;
      if (all && stages.length > 0)
        throw configurationError('--all takes no stage names', { hint: 'give one or the other' });
      if (stages.length > 1 && item !== undefined)
        throw configurationError('--item needs one stage', { hint: 'run the others separately' });
      const names = all ? stageNames : [...new Set(stages)];
      if (names.length === 0) {
        for (const warning of planner.params.warnings) cli.log.warn(warning);
        throw stageNames.length === 0
          ? noStages(planner.params)
          : configurationError('no stage was named', {
              hint: `name one of ${quoted(stageNames)}, or give --all`,
            });
      }
      await runStages(planner, names, { ...flags, item, log: cli.log });
    });
  withExamples(
    command,
    'stagerun run clean_visits',
    'stagerun run by_site --item leeds',
    'stagerun run --all',
  );
};
