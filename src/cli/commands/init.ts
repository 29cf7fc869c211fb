import { findDataFile } from '../../authoring/find-data-file.js';
import { init } from '../../authoring/init.js';
import { quote } from '../../dvc/shell.js';
import { loadOption, withLoadOption } from '../arguments.js';
import { printable } from '../colours.js';
import { type AddCommand, withExamples } from '../command.js';
import { textTable } from '../text-table.js';

export const addInit: AddCommand = (program, cli) => {
  const command = program
    .command('init')
    .description('add a first stage for a data file to the params file')
    .argument('[file]', 'the data file; by default the only one here or in data/')
    .addOption(loadOption())
    .action(async (given: string | undefined, { load }: { load?: string }) => {
      const { paramsFile, log, loadLibrary } = cli;
      const params = paramsFile === 'params.yaml' ? '' : ` --params ${quote(paramsFile)}`;
      const { stage, input, output } = await withLoadOption(load, (options) =>
        init(given ?? findDataFile('.'), { paramsFile, log, loadLibrary, load: options }),
      );
      const next = textTable([
        ['', `stagerun run ${stage}${params}`, `# check the file, and write ${output}`],
        ['', `stagerun preview ${stage}${params}`, '# see the table and its types'],
        ['', `stagerun check${params}`, '# find mistakes after an edit'],
        ['', `stagerun update-stage ${stage}${params}`, '# add the stage to dvc.yaml'],
      ]);
      cli.print(
        `${printable(`added the stage "${stage}" to ${paramsFile}, for ${input}`)}\n\nNext:\n${next}`,
      );
    });
  withExamples(command, 'stagerun init visits.csv', 'stagerun init data/visits.csv --load "dayfirst: true"');
};
