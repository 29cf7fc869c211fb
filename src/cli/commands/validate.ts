import { counted } from '../../messages.js';
import { buildReport } from '../../run/report/report.js';
import { writeReport } from '../../run/report/write-report.js';
import { writeAtomically } from '../../run/staging.js';
import { schemaSourceOf, validateFile } from '../../run/validate-table.js';
import { withFailures } from '../../run/validation-error.js';
import { loadOption, rejectPageOverInput, withLoadOption } from '../arguments.js';
import { printable } from '../colours.js';
import { type AddCommand, withExamples } from '../command.js';

interface Flags {
  readonly schema: string;
  readonly load?: string;
  readonly json?: boolean;
  readonly html?: string;
}

export const addValidate: AddCommand = (program, cli) => {
  const command = program
    .command('validate')
    .description('validate one file against a schema, with no params file')
    .argument('<file>', 'the data file')
    .requiredOption('--schema <schema>', 'a YAML or JSON file, or an export such as ./schemas.ts#visits')
    .addOption(loadOption())
    .option('--json', 'print the report as JSON')
    .option('--html <path>', 'write the report as a page too')
    .action(async (file: string, { schema, load, json, html }: Flags) => {
      rejectPageOverInput(cli.log, html, file, schema);
      const validated = await withLoadOption(load, (options) =>
        validateFile(file, options, schemaSourceOf(schema), cli.log, cli.loadLibrary),
      );
      const { gate } = cli.log;
      const report = buildReport(validated, gate);
      const size = `${counted(report.checks.length, 'check')} on ${counted(report.tables[0]?.rows ?? 0, 'row')}`;
      const text = withFailures(`${file} ${report.passed ? 'passed' : 'failed'}: ${size}`, report);
      cli.printAsIs(`${json ? JSON.stringify(report, null, 2) : printable(gate.text(text))}\n`);
      if (!report.passed) cli.exitWith(1);
      // The result comes first, so that a page which cannot be written does not hide it.
      if (html !== undefined) {
        await writeAtomically(html, (path) => writeReport('html', path, { ...validated, report, gate }));
        gate.explain(cli.log);
      }
    });
  withExamples(command, 'stagerun validate visits.csv --schema visits.schema.yaml');
};
