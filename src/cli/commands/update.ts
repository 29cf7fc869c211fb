import { existsSync } from 'node:fs';
import { readParams } from '../../config/params.js';
import { cachedOutputs } from '../../dvc/cached-outputs.js';
import { proposeUpdate } from '../../dvc/update.js';
import { configurationError } from '../../errors.js';
import { ignoreInGit } from '../../run/git-ignore.js';
import { type AddCommand, type Cli, withExamples } from '../command.js';
import { applyChange, confirm, diffText } from '../file-change.js';

interface Flags {
  readonly yes?: boolean;
}

const yesFlag = ['-y, --yes', 'do not ask'] as const;

export const addUpdate: AddCommand = (program, cli) => {
  const one = program
    .command('update-stage')
    .description("write a stage's entry into dvc.yaml")
    .argument('<stage>')
    .option(...yesFlag)
    .action((stage: string, flags: Flags) => update(cli, stage, flags));
  withExamples(one, 'stagerun update-stage visits');
  const all = program
    .command('update-all')
    .description("write every stage's entry into dvc.yaml")
    .option(...yesFlag)
    .action((flags: Flags) => update(cli, undefined, flags));
  withExamples(all, 'stagerun update-all -y');
};

async function update(cli: Cli, stage: string | undefined, { yes }: Flags): Promise<void> {
  if (!yes && !process.stdin.isTTY) {
    throw configurationError('there is no terminal on which to ask before changing dvc.yaml', {
      hint: 'add -y to change it without asking',
    });
  }
  const change = await proposeUpdate(await cli.planner(), stage, cli.log);
  if (change.after === change.before) cli.log.info(`${change.name} is up to date`);
  else {
    cli.printAsIs(diffText(change));
    if (!yes && !(await confirm(`Change ${change.name}?`)))
      return cli.log.info(`${change.name} is unchanged`);
    await applyChange(change);
    cli.log.info(`wrote ${change.name}`);
  }
  // A run from before the entry may have left rows. Reading the params file again reads the new dvc.yaml.
  const params = readParams(cli.paramsFile);
  const outputs = (stage === undefined ? params.stageNames : [stage]).flatMap((name) =>
    cachedOutputs(params, name),
  );
  ignoreInGit(
    params.folder,
    outputs.filter((path) => existsSync(path)),
  );
}
