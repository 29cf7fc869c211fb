import type { EngineName } from '../../engines/engines.js';
import { previewStage } from '../../run/preview.js';
import { engineOption, itemOption, wholeNumberFrom } from '../arguments.js';
import { type AddCommand, withExamples } from '../command.js';
import { tableView } from '../table-view.js';

interface Flags {
  readonly after?: number;
  readonly rows: number;
  readonly item?: string;
  readonly engine?: EngineName;
}

export const addPreview: AddCommand = (program, cli) => {
  const command = program
    .command('preview')
    .description("show a stage's tables and their types after any step, and write nothing")
    .argument('<stage>', 'the name of the stage; of a foreach stage, the first item is shown')
    .option('--after <n>', 'stop after this transformation; 0 is the tables as loaded', wholeNumberFrom(0))
    .option('--rows <n>', 'how many rows to show', wholeNumberFrom(0), 10)
    .addOption(itemOption())
    .addOption(engineOption())
    .action(async (stage: string, { rows, ...flags }: Flags) => {
      await previewStage(
        await cli.planner(),
        stage,
        { ...flags, log: cli.log },
        async ({ tables, context, gate }) => {
          const views: string[] = [];
          for (const frame of tables.values()) views.push(await tableView(frame, rows, gate));
          gate.explain(context.log);
          cli.print(views.join('\n'));
        },
      );
    });
  withExamples(command, 'stagerun preview clean_visits', 'stagerun preview clean_visits --after 2 --rows 5');
};
