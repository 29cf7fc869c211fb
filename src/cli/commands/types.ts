import { readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { yamlSchemas } from '../../authoring/yaml-schemas.js';
import { configurationError } from '../../errors.js';
import { counted } from '../../messages.js';
import { isFile } from '../../modules/javascript/resolve.js';
import { writeAtomically } from '../../run/staging.js';
import { DECLARATIONS_HEADING, declarationsOf } from '../../steps/schema/typed/declarations.js';
import { type AddCommand, withExamples } from '../command.js';

export const addTypes: AddCommand = (program, cli) => {
  const command = program
    .command('types')
    .description('write TypeScript types for the rows of the schemas that are kept in YAML')
    .argument('[schema...]', 'schema files to add to those that the stages name')
    .option('--out <file>', 'where to write them', 'stagerun-types.d.ts')
    .action(async (paths: string[], { out }: { out: string }) => {
      const { params, modules } = await cli.planner();
      const target = resolve(params.folder, out);
      if (isFile(target) && !readFileSync(target, 'utf8').startsWith(DECLARATIONS_HEADING))
        throw configurationError(`${out} was not written by "stagerun types"`, {
          hint: 'name another file with --out',
        });
      const schemas = await yamlSchemas(params, modules, paths);
      if (schemas.length === 0 && !isFile(target))
        throw configurationError('no stage has a schema in YAML', {
          hint: 'name one: stagerun types schema.yaml',
        });
      await writeAtomically(out, (path) => writeFile(path, declarationsOf(schemas)), params.folder);
      cli.log.info(`wrote ${counted(schemas.length, 'row type')} to ${out}`);
    });
  withExamples(command, 'stagerun types', 'stagerun types schemas/visits.yaml --out src/rows.d.ts');
};
