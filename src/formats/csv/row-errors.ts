// The errors for malformed rows of a CSV file. No message shows a value: it may be a patient's.
import { type Problem, runError, type StagerunError } from '../../errors.js';
import { counted } from '../../messages.js';
import { MAX_FIELD_BYTES, megabytes } from '../limits.js';
import type { QuoteFault } from './syntax.js';

export function quoteError(fault: QuoteFault, file: string, line: number): StagerunError {
  const message =
    fault === 'unclosed'
      ? `a quote in this row of "${file}" is never closed`
      : `a quoted field in this row of "${file}" is not closed where it ends, or holds a single quote mark`;
  return runError(message, {
    position: { file, line },
    hint: `close it and double the quotes inside it; for \\" set escapechar: '\\'; if quotes are ordinary text, set "quoting: 3"`,
  });
}

export function longRowError(file: string, line: number): StagerunError {
  return runError(
    `a row of "${file}" is longer than ${megabytes(MAX_FIELD_BYTES)}, the limit for a field or a row`,
    {
      position: { file, line },
      hint: 'look for a quote that is never closed',
    },
  );
}

export function raggedRow(file: string, line: number, count: number, expected: number): Problem {
  const cause =
    count > expected
      ? 'quote values that hold the separator, or check "sep" and "header"'
      : 'fill short rows with "on_bad_lines: pad", or skip closing lines with "skipfooter"';
  return {
    message: `a row of "${file}" has ${counted(count, 'field')}, but the table has ${counted(expected, 'column')}`,
    position: { file, line },
    hint: `${cause}; "on_bad_lines: warn" skips such rows`,
  };
}
