// What pandas notes of a frame: its dtypes, and its index, which is extra columns or a range in the metadata alone.
import type { Annotations } from '../../frame/expression/types.js';
import { findZone } from '../../frame/expression/zones.js';
import type { Log } from '../../log.js';
import { isMapping } from '../../yaml/option.js';
import {
  type FieldInFile,
  type FieldToWrite,
  type StoredField,
  storedZoneOf,
  withZone,
} from './stored-type.js';

export const PANDAS_METADATA = 'pandas';
/** The dtypes that pandas restores only from its metadata. Without it, `Int64` with a missing value becomes a float. */
const EXTENSION_DTYPE = /^(?:U?Int\d+|Float\d+|boolean|string|interval\[.*\]|\w+(?:\[\w+\])?\[pyarrow\])$/;

export interface SourceColumn extends FieldInFile {
  /** Its index among the file's fields, or the start and step of a RangeIndex. */
  readonly source: number | { readonly start: number; readonly stop: number; readonly step: number };
  readonly isStoredIndex?: true;
}

/** The columns that `reset_index` would give, less an unnamed index of row numbers. */
export function withIndexFirst(
  fields: readonly FieldInFile[],
  metadata: string | undefined,
  fileName: string,
  log: Log,
): SourceColumn[] {
  const notes = columnNotes(metadata);
  const columns = fields.map(
    ({ name, stored, annotations, isOrdered, hasInnerAnnotations }, source): SourceColumn => {
      const pandas = extensionDtype(notes.get(name));
      // Arrow has no instant without a zone, so writers put "UTC" where none was named, as we do.
      const isUnnamed = storedZoneOf(stored) === 'UTC' && !notes.get(name)?.zone;
      return {
        name,
        stored: isUnnamed ? withZone(stored, undefined) : stored,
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
      const { name, start, stop, step } = level;
      if (typeof name !== 'string' || isTaken(name)) return [];
      return [
        {
          name,
          stored: { kind: 'int', bits: 64 },
          source: { start: Number(start), stop: Number(stop), step: Number(step) },
        },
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

/** For a Parquet file with no Arrow schema, as fastparquet writes: the fields that such a schema would have. */
export function asNotedByPandas(fields: readonly StoredField[], metadata: string | undefined): FieldInFile[] {
  const notes = columnNotes(metadata);
  return fields.map(({ name, stored }): FieldInFile => {
    const { pandas_type, numpy_type, zone, isOrdered } = notes.get(name) ?? {};
    if (zone && stored.kind === 'timestamp') return { name, stored: { ...stored, utc: true, zone } };
    if (pandas_type === 'timedelta64' && stored.kind === 'time')
      return { name, stored: { ...stored, kind: 'duration' } };
    if (pandas_type === 'categorical' && /^int\d+$/.test(String(numpy_type)))
      return { name, stored, annotations: { indexType: String(numpy_type) }, isOrdered };
    return { name, stored };
  });
}

function columnNotes(metadata: string | undefined) {
  return new Map(
    listIn(metadata, 'columns')
      .filter(isMapping)
      .map(({ field_name, pandas_type, numpy_type, metadata: more }) => {
        const { timezone, ordered } = isMapping(more) ? more : { timezone: null, ordered: null };
        const zone = typeof timezone === 'string' ? (findZone(timezone) ?? timezone) : undefined;
        return [field_name, { pandas_type, numpy_type, zone, isOrdered: ordered === true }] as const;
      }),
  );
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

function extensionDtype({
  pandas_type,
  numpy_type,
}: {
  pandas_type?: unknown;
  numpy_type?: unknown;
} = {}): Annotations['pandas'] {
  return typeof pandas_type === 'string' && typeof numpy_type === 'string' && EXTENSION_DTYPE.test(numpy_type)
    ? { pandas_type, numpy_type }
    : undefined;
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
