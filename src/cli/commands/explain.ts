import type { EngineName } from '../../engines/engines.js';
import type { Explanation } from '../../run/explain.js';
import { explainStage } from '../../run/explain.js';
import { engineOption, itemOption } from '../arguments.js';
import { type AddCommand, withExamples } from '../command.js';

export const addExplain: AddCommand = (program, cli) => {
  const command = program
    .command('explain')
    .summary('run a stage on DuckDB or Spark and show its SQL; write nothing')
    .description(
      'show the SQL of the load, each step and the write, or why one runs in memory. This runs the whole stage on ' +
        'Spark if that is its engine and otherwise on DuckDB, on all its rows and with your own functions, but writes no output, report or fit.',
    )
    .argument('<stage>', 'the name of the stage; of a foreach stage, the first item is shown')
    .addOption(itemOption())
    .addOption(engineOption())
    .action(async (stage: string, { item, engine }: { item?: string; engine?: EngineName }) => {
      await explainStage(await cli.planner(), stage, { item, engine, log: cli.log }, (step) =>
        cli.print(textOf(step)),
      );
    });
  withExamples(command, 'stagerun explain clean_visits');
};

function textOf({ label, sql, inMemoryBecause, gathersBecause }: Explanation): string {
  const reasons = [...inMemoryBecause].map((reason) => `-- runs in memory: ${reason}`);
  const gathered = [...gathersBecause].map((reason) => `-- runs in one partition: ${reason}`);
  const lines = [...reasons, ...gathered, ...sql];
  if (lines.length === 0) lines.push('-- needs no query of its own');
  return `${[`-- ${label}`, ...lines].join('\n')}\n\n`;
}
