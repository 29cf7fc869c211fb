// Folders named `column=value`, as Hive, Spark, pyarrow, polars and DuckDB write them.
import { unescape as percentDecoded } from 'node:querystring';
import { MASK } from '../../messages.js';

export type Partition = readonly [column: string, value: string | null];

export const MISSING_PARTITION = '__HIVE_DEFAULT_PARTITION__';

/** What the folders of a file's path say. Of two with one name, the inner counts. */
export function partitionsIn(path: string): Partition[] {
  return [...new Map(path.split('/').slice(0, -1).flatMap(partitionOf))];
}

/** The path as a message may show it. */
export function withMaskedValues(path: string, isSensitive: (column: string) => boolean): string {
  return path.replace(/([^/=]+)=[^/]*(?=\/)/g, (folder, column: string) =>
    isSensitive(percentDecoded(column)) ? `${column}=${MASK}` : folder,
  );
}

function partitionOf(folder: string): Partition[] {
  const [, column, value = ''] = /^([^=]+)=(.*)$/s.exec(folder) ?? [];
  if (column === undefined) return [];
  return [[percentDecoded(column), value === MISSING_PARTITION ? null : percentDecoded(value)]];
}
