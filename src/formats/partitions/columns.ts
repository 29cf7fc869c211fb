import { configurationError } from '../../errors.js';
import { columnHint } from '../../frame/column-errors.js';
import { type Field, isNested, typeName } from '../../frame/expression/types.js';
import type { DataFile } from '../format.js';
import { writtenFields } from '../formats.js';

/** The fields that name the folders of a partitioned output, and those that its files hold. */
export function partitionedFields(
  fields: readonly Field[],
  file: DataFile,
  columns: readonly string[],
): { inFolders: Field[]; inFiles: Field[] } {
  const mistake = (message: string, hint: string | undefined, mention?: string) =>
    configurationError(message, { hint, mention, at: ['partition_cols'] });
  const inFolders = columns.map((name) => {
    const field = fields.find((each) => each.name === name);
    if (!field) {
      const hint = columnHint(
        name,
        fields.map((each) => each.name),
      );
      throw mistake(`column "${name}" is not in the table written to "${file.name}"`, hint, name);
    }
    if (!isNested(field.type)) return field;
    const message = `column "${name}" is of type ${typeName(field.type)}, which cannot name a folder`;
    throw mistake(message, 'partition by text, a number, a boolean or a date', name);
  });
  const inFiles = writtenFields(fields, file).filter(({ name }) => !columns.includes(name));
  if (inFiles.length > 0) return { inFolders, inFiles };
  throw mistake(`no column is left for the files of "${file.name}"`, 'leave one out of "partition_cols"');
}
