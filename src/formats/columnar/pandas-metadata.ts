// What pandas notes of a frame: its dtypes, and its index, which is extra columns or a range in the metadata alone.
import type { Annotations } from '../../frame/expression/types.js';
import type { Log } from '../../log.js';
import { isMapping } from '../../yaml/option.js';
import type { FieldInFile, FieldToWrite } from './stored-type.js';

export const PANDAS_METADATA = 'pandas';
/** The dtypes that pandas restores only from its metadata. Without it, `Int64` with a missing value becomes a float. */
const EXTENSION_DTYPE = /^(?:U?Int\d+|Float\d+|boolean|string|interval\[.*\]|\w+(?:\[\w+\])?\[pyarrow\])$/;

export interface SourceColumn extends FieldInFile {
  /** Its index among the file's fields, or the start and step of a RangeIndex. */
  readonly source: number | { readonly start: number; readonly step: number };
  readonly isStoredIndex?: true;
}

/** The columns that `reset_index` would give, less an unnamed index of row numbers. */
export function withIndexFirst(
  fields: readonly FieldInFile[],
  metadata: string | undefined,
  fileName: string,
  log: Log,
): SourceColumn[] {
  const dtypes = extensionDtypes(metadata);
  const columns = fields.map(
    ({ name, stored, annotations, isOrdered, hasInnerAnnotations }, source): SourceColumn => {
      const pandas = dtypes.get(name);
      return {
        name,
        stored,
        annotations: pandas ? { ...annotations, pandas } : annotations,
        isOrdered,
        hasInnerAnnotations,
        source,
      };
    },
  );
  const levels = listIn(metadata, 'index_columns');
  const isTaken = (name: string) => columns.some((column) => column.name === name);
  const index = levels.flatMap((level, position): SourceColumn[] => {
    if (isMapping(level)) {
      const { name, start, step } = level;
      if (typeof name !== 'string' || isTaken(name)) return [];
      return [
        { name, stored: { kind: 'int', bits: 64 }, source: { start: Number(start), step: Number(step) } },
      ];
    }
    const column = columns.find(({ name }) => name === level);
    if (!column || !/^__index_level_\d+__$/.test(column.name)) return column ? [column] : [];
    if (levels.length === 1 && column.stored.kind === 'int') {
      log.info(`${fileName}: pandas' unnamed index of row numbers is left out`);
      return [];
    }
    const name = levels.length === 1 && !isTaken('index') ? 'index' : `level_${position}`;
    return [isTaken(name) ? column : { ...column, name }];
  });
  return [
    ...index.map((column): SourceColumn => ({ ...column, isStoredIndex: true })),
    ...columns.filter(({ name }) => !levels.includes(name)),
  ];
}

/** Undefined if pandas needs none to restore the dtypes. */
export function pandasMetadataOf(fields: readonly FieldToWrite[]): string | undefined {
  const columns = fields.flatMap(({ name, annotations }) =>
    annotations?.pandas ? { name, field_name: name, ...annotations.pandas, metadata: null } : [],
  );
  return columns.length === 0
    ? undefined
    : JSON.stringify({ index_columns: [], column_indexes: [], columns });
}

function extensionDtypes(metadata: string | undefined): Map<unknown, Annotations['pandas']> {
  return new Map(
    listIn(metadata, 'columns')
      .filter(isMapping)
      .flatMap(({ field_name, pandas_type, numpy_type }) =>
        typeof pandas_type === 'string' && typeof numpy_type === 'string' && EXTENSION_DTYPE.test(numpy_type)
          ? [[field_name, { pandas_type, numpy_type }] as const]
          : [],
      ),
  );
}

function listIn(metadata: string | undefined, key: string): unknown[] {
  try {
    const list = JSON.parse(metadata ?? '{}')[key];
    return Array.isArray(list) ? list : [];
  } catch {
    // The columns are then read as they are stored, which loses none of them.
    return [];
  }
}
