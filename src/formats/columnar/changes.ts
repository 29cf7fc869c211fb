// The ways in which a column can differ from what its Parquet or Arrow file stores.
import type { Log } from '../../log.js';

const WARNINGS = {
  hex: {
    message: 'has bytes that are not text, which steps and text files get as \\x and hexadecimal digits',
    hint: 'Parquet and Arrow files get the bytes back, unless a step computes the column anew',
  },
  nan: {
    message: 'has NaN, which is read as missing and written as null',
    hint: 'store missing values as null, as pandas does, or as fill_nan(None) does in polars',
  },
  innerText: {
    message: 'has numbers or times inside it that are read as text, to keep every digit',
    hint: 'Parquet and Arrow files get them back as they were',
  },
  innerType: {
    message:
      'has a categorical or an extension type among its nested types, which is read and written as plain values',
    hint: 'to keep a categorical, store it as a column of its own',
  },
};

export type Change = keyof typeof WARNINGS;

export function warnOfChange(change: Change, column: string, fileName: string, log: Log): void {
  const { message, hint } = WARNINGS[change];
  log.warn({ message: `column "${column}" of "${fileName}" ${message}`, hint });
}
