import { writeFile } from 'node:fs/promises';
import { Sensitivity } from '../../gate/sensitivity.js';
import { profilePage } from '../../run/report/html/column-cards.js';
import { profileOf } from '../../run/report/profile/profile.js';
import { loadSingleFile } from '../../run/single-file.js';
import { writeAtomically } from '../../run/staging.js';
import { loadOption, rejectPageOverInput, withLoadOption } from '../arguments.js';
import { type AddCommand, withExamples } from '../command.js';
import { profileView } from '../profile-view.js';

interface Flags {
  readonly html?: string;
  readonly load?: string;
  readonly sensitive?: readonly string[];
}

export const addProfile: AddCommand = (program, cli) => {
  const command = program
    .command('profile')
    .description("show each column's type, missing share, distinct count, range and histogram")
    .argument('<file>', 'the data file')
    .option('--html <path>', 'write it as a page too')
    .option('--sensitive <columns...>', 'show no values of these columns; NHS numbers are never shown')
    .addOption(loadOption())
    .action(async (file: string, { html, load, sensitive = [] }: Flags) => {
      rejectPageOverInput(cli.log, html, file);
      // Which columns hold NHS numbers is not known yet, so the reader's warnings quote no value.
      const frame = await withLoadOption(load, (options) =>
        loadSingleFile(file, options, { log: cli.log, isSensitive: () => true }),
      );
      frame.require(sensitive);
      const { gate } = cli.log;
      const sensitivityOf = (name: string) => sensitive.includes(name) || undefined;
      const columns = new Sensitivity([{ sensitivityOf, masksSomething: sensitive.length > 0 }]);
      gate.enter(columns);
      await columns.noteNhsNumbers(frame);
      const profile = await profileOf(frame, gate);
      gate.explain(cli.log);
      if (html !== undefined) {
        await writeAtomically(html, (path) => writeFile(path, profilePage(gate.text(file), profile)));
      }
      cli.print(profileView(file, profile));
    });
  withExamples(
    command,
    'stagerun profile visits.csv',
    'stagerun profile visits.csv --html visits.html --sensitive name postcode',
  );
};
