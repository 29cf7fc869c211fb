import { connectionName } from '../../formats/databases/connection-option.js';
import { counted } from '../../messages.js';
import { filesWritten, urlsWritten } from '../../plan/plan.js';
import { printable } from '../colours.js';
import { type AddCommand, withExamples } from '../command.js';

export const addList: AddCommand = (program, cli) => {
  const command = program
    .command('list')
    .description('show the stages with their inputs and outputs')
    .action(async () => {
      const planner = await cli.planner();
      const { stageNames, warnings, yaml } = planner.params;
      for (const warning of warnings) cli.log.warn(warning);
      if (stageNames.length === 0)
        cli.log.info(`${yaml.name} has no stages; start one with "stagerun init FILE"`);
      for (const name of stageNames) {
        const { plans, mistakes, inputErrors } = await planner.plan(name);
        const lines = plans.flatMap((plan) => {
          const { label, description, loads } = plan.stage;
          const inputs =
            plan.inputs.length > 0
              ? plan.inputs.map((file) => file.name)
              : loads.flatMap(({ paths }) => paths);
          const sources = plan.sources.flatMap(({ name, source }) => {
            if (source.kind === 'url') return source.urls;
            return `${name} from ${source.kind === 'catalog' ? 'Spark' : connectionName(source.connection)}`;
          });
          return [
            description === undefined ? label : `${label}: ${description.trim().split('\n')[0]}`,
            ...[...new Set([...inputs, ...sources])].map((path) => `  in   ${path}`),
            ...[...urlsWritten(plan), ...filesWritten(plan)].map((file) => `  out  ${file.name}`),
          ];
        });
        cli.print(`${printable(lines.join('\n') || name)}\n`);
        const count = mistakes.length + inputErrors.length;
        if (count > 0)
          cli.log.warn({
            message: `stage "${name}" has ${counted(count, 'mistake')}`,
            hint: `"stagerun check ${name}" shows more`,
          });
      }
    });
  withExamples(command, 'stagerun list');
};
