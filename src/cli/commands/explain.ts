import type { Explanation } from '../../run/explain.js';
import { itemOption } from '../arguments.js';
import { type AddCommand, withExamples } from '../command.js';

export const addExplain: AddCommand = (program, cli) => {
  const command = program
    .command('explain')
    .description("run a stage on DuckDB and show each step's SQL, or why it runs in memory; write nothing")
    .argument('<stage>', 'the name of the stage; of a foreach stage, the first item is shown')
    .addOption(itemOption())
    .action(async (stage: string, { item }: { item?: string }) => {
      const { explainStage } = await import('../../run/explain.js');
      await explainStage(await cli.planner(), stage, { item, log: cli.log }, (step) =>
        cli.print(textOf(step)),
      );
    });
  withExamples(command, 'stagerun explain clean_visits');
};

function textOf({ label, sql, inMemoryBecause }: Explanation): string {
  const reasons = [...inMemoryBecause].map((reason) => `-- runs in memory: ${reason}`);
  const lines = [...reasons, ...sql];
  if (lines.length === 0) lines.push('-- needs no query of its own');
  return `${[`-- ${label}`, ...lines].join('\n')}\n\n`;
}
