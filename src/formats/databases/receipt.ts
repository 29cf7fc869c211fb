// The file that stands for a write to a database, since DVC tracks only files.
import { type Destination, tableName } from './write-options.js';

export interface Written {
  readonly rows: number;
  /** Of the columns' names and the rows, as they were sent. */
  readonly sha256: string;
}

/** It has no time and no server in it, so that the same rows give the same bytes, and later stages do not rerun. */
export function receiptText(destination: Destination, { rows, sha256 }: Written): string {
  const receipt = {
    version: 1,
    table: tableName(destination),
    if_exists: destination.ifExists,
    rows,
    sha256,
  };
  return `${JSON.stringify(receipt, null, 2)}\n`;
}
