import type { DataFile } from '../formats/format.js';
import { findFormat, peekFields } from '../formats/formats.js';
import { silentLog } from '../log.js';

const SMALL_BYTES = 1 << 18;
/** A database takes statements to type each column of text, which pay only if the column has this much. */
const SMALL_COLUMN_BYTES = 1 << 15;
const MAX_BYTES = 1 << 25;

/** Whether our own reader is quicker than a database for a file of `size` bytes, in little memory. */
export async function isSmallFile(file: DataFile, size: number): Promise<boolean> {
  if (size <= SMALL_BYTES) return true;
  if (size > MAX_BYTES || !findFormat(file.format)?.typesItself || /\.gz$/i.test(file.name)) return false;
  // The load itself reports what is wrong with the file.
  const fields = await peekFields(file, { log: silentLog }).catch(() => undefined);
  return size <= SMALL_COLUMN_BYTES * (fields?.length ?? 0);
}
