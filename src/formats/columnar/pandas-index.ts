// pandas stores a frame's index as extra columns, or as a range in the metadata alone.
import type { Log } from '../../log.js';
import { isMapping } from '../../yaml/option.js';
import type { StoredField } from './stored-type.js';

export interface SourceColumn extends StoredField {
  /** Its index among the file's fields, or the start and step of a RangeIndex. */
  readonly source: number | { readonly start: number; readonly step: number };
}

/** The columns that `reset_index` would give, less an unnamed index of row numbers. */
export function withIndexFirst(
  fields: readonly StoredField[],
  metadata: string | undefined,
  fileName: string,
  log: Log,
): SourceColumn[] {
  const columns: SourceColumn[] = fields.map(({ name, stored }, source) => ({ name, stored, source }));
  const levels = indexLevels(metadata);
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
  return [...index, ...columns.filter(({ name }) => !levels.includes(name))];
}

function indexLevels(metadata = '{}'): unknown[] {
  try {
    const { index_columns: levels } = JSON.parse(metadata);
    return Array.isArray(levels) ? levels : [];
  } catch {
    // The columns are then read as they are stored, which loses none of them.
    return [];
  }
}
