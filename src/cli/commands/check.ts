import type { Problem } from '../../errors.js';
import type { Gate } from '../../gate/gate.js';
import { counted } from '../../messages.js';
import { findProblems } from '../../preflight/find-problems.js';
import { type AddCommand, withExamples } from '../command.js';

export const addCheck: AddCommand = (program, cli) => {
  const command = program
    .command('check')
    .description('find mistakes without reading the data or running a step')
    .argument('[stage...]', 'the stages to check; by default all')
    .option('--strict', 'count warnings as errors')
    .option('--json', 'print the findings as JSON')
    .action(async (stages: string[], { strict, json }: { strict?: boolean; json?: boolean }) => {
      const { names, errors, warnings } = await findProblems(() => cli.planner(), stages);
      const passed = errors.length === 0 && !(strict && warnings.length > 0);
      if (json) {
        const { gate } = cli.log;
        const diagnostics = [
          ...errors.map(diagnostic('error', gate)),
          ...warnings.map(diagnostic('warning', gate)),
        ];
        cli.printAsIs(`${JSON.stringify({ version: 1, passed, stages: names, diagnostics }, null, 2)}\n`);
      } else {
        for (const warning of warnings) cli.log.warn(warning);
        for (const error of errors) cli.log.error(error);
        cli.log.info(
          `${counted(names.length, 'stage')} checked: ${counted(errors.length, 'error')}, ${counted(warnings.length, 'warning')}`,
        );
      }
      if (!passed) cli.exitWith(2);
    });
  withExamples(command, 'stagerun check', 'stagerun check clean_visits --strict --json');
};

function diagnostic(severity: 'error' | 'warning', gate: Gate): (problem: Problem) => object {
  return (problem) => {
    const { message, hint = null, position } = gate.problem(problem);
    return {
      severity,
      message,
      hint,
      file: position?.file ?? null,
      line: position?.line ?? null,
      column: position?.column ?? null,
    };
  };
}
