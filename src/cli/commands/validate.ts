import { counted } from '../../messages.js';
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
      rejectPageOverInput(html, file, schema);
      const { schemaSourceOf, validateFile } = await import('../../run/validate-alone.js');
      const { buildReport } = await import('../../run/report/report.js');
      const { withFailures } = await import('../../run/validation-error.js');
      const validated = await withLoadOption(load, (options) =>
        validateFile(file, options, schemaSourceOf(schema), cli.log, cli.loadLibrary),
      );
      const report = buildReport(validated);
      const size = `${counted(report.checks.length, 'check')} on ${counted(report.tables[0]?.rows ?? 0, 'row')}`;
      const text = withFailures(`${file} ${report.passed ? 'passed' : 'failed'}: ${size}`, report);
      cli.print(`${json ? JSON.stringify(report, null, 2) : printable(text)}\n`);
      if (!report.passed) cli.exitWith(1);
      // The verdict comes first, so that a page which cannot be written does not hide it.
      if (html !== undefined) {
        const { writeReport } = await import('../../run/report/write-report.js');
        const { writeAtomically } = await import('../../run/staging.js');
        await writeAtomically(html, (path) => writeReport('html', path, { ...validated, report }));
      }
    });
  withExamples(command, 'stagerun validate visits.csv --schema visits.schema.yaml');
};
