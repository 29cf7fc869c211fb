import { StagerunError } from '../../errors.js';
import { schemaSourceOf } from '../../run/validate-table.js';
import { wholeNumberFrom } from '../arguments.js';
import { type AddCommand, withExamples } from '../command.js';

export const addSynthesize: AddCommand = (program, cli) => {
  const command = program
    .command('synthesize')
    .description('print made-up CSV that passes a schema')
    .argument('<schema>', 'a YAML or JSON file, or an export such as ./schemas.ts#visits')
    .option(
      '--rows <n>',
      'how many rows; by default 100, or the nearest that row_count allows',
      wholeNumberFrom(0),
    )
    .option('--seed <n>', 'the same seed gives the same bytes', wholeNumberFrom(0), 0)
    .action(async (schema: string, { rows, seed }: { rows?: number; seed: number }) => {
      const { log, loadLibrary } = cli;
      const { synthesize } = await import('../../authoring/synthesis/synthesize.js');
      const unmet = await synthesize(schemaSourceOf(schema), { rows, seed, log, loadLibrary }, printAndWait);
      if (unmet.length > 0) throw new StagerunError('validation', unmet);
    });
  withExamples(command, 'stagerun synthesize visits.schema.yaml --rows 1000 --seed 1 > fake.csv');
};

/** Waits for the reader, and gives false once it has gone. */
function printAndWait(bytes: Uint8Array): Promise<boolean> {
  return new Promise((resolve) => process.stdout.write(bytes, (error) => resolve(!error)));
}
