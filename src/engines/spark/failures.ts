// All that relies on the wording of Spark's errors.
import { problemsOf, runError, StagerunError } from '../../errors.js';
import { integerOverflow } from '../memory/integers.js';
import type { SparkFailure } from './connect/client.js';

/** Spark could not find, read or write a file. A caller may know which. */
export class FileFailure extends StagerunError {}

/** There is no such path, table or view. */
export class NotFound extends FileFailure {}

const OF_FILES =
  /^(?:PATH_NOT_FOUND|FAILED_READ_FILE|CANNOT_READ_FILE|TASK_WRITE_FAILED|UNABLE_TO_INFER_SCHEMA|(?:IO|FileNotFound|AccessDenied|AccessControl)Exception)|Mkdirs failed|Permission denied/;

/** Says what Spark was asked to do, which its own failures leave out. */
export function failureTo(action: string, error: unknown): Error {
  const problems = problemsOf(error).map((problem) => ({
    ...problem,
    message: `cannot ${action}: ${problem.message}`,
  }));
  return new StagerunError('run', problems);
}

/** What SQL gave to `raise_error(…)`, if that ended the query. Other errors may quote the SQL that holds such a call. */
export function raisedMessage({ message }: SparkFailure): string {
  return /^\[USER_RAISED_EXCEPTION\] (.*)/.exec(message)?.[1] ?? '';
}

/** The name by which Spark's manual lists an error, or else that of the Java exception. */
export function conditionOf({ message }: SparkFailure): string | undefined {
  return (/^\[([A-Z_\d.]+)\]/.exec(message) ??
    /\b(?:[a-z\d]+\.){2,}(\w+(?:Exception|Error))\b/.exec(message))?.[1];
}

/** Spark's own words may quote values and SQL, so only the name of the error is passed on, and no cause. */
export function explainFailure(failure: SparkFailure, inputs: ReadonlyMap<string, string>): Error {
  const condition = conditionOf(failure);
  const [, unreadable = ''] = /^\[FAILED_READ_FILE.*? reading file (\S+)\.\s/.exec(failure.message) ?? [];
  const input = inputs.get(unreadable.replace(':///', ':/'));
  if (input !== undefined) {
    return runError(`Spark cannot read "${input}", which may be damaged`, {
      hint: 'copy or download it again, and remove any ".crc" file of its name; the default engine may say more',
    });
  }
  if (/^(?:(?:BINARY_)?ARITHMETIC|CAST)_OVERFLOW/.test(condition ?? '')) return integerOverflow();
  if (/No space left|Disk quota/.test(failure.message))
    return runError('a disk of the Spark cluster is full', { hint: 'free some space and run again' });
  if (/OutOfMemory|UNABLE_TO_ACQUIRE_MEMORY/.test(failure.message))
    return runError('Spark ran out of memory', {
      hint: 'give the cluster more memory, or more shuffle partitions',
    });
  if (failure.message.includes('spark.driver.maxResultSize')) {
    return runError('Spark will not send so many rows to stagerun', {
      hint: 'raise spark.driver.maxResultSize on the server, or avoid what the log says runs in memory',
    });
  }
  const problem = {
    message: `Spark failed${condition ? ` with ${condition}` : ''}`,
    hint: "the server's log has the details, which may quote the data",
  };
  if (
    /^(?:PATH|TABLE_OR_VIEW|SCHEMA|CATALOG)_NOT_FOUND|^REQUIRES_SINGLE_PART_NAMESPACE/.test(condition ?? '')
  )
    return new NotFound('run', [problem]);
  const isOfFile = OF_FILES.test(condition ?? '') || OF_FILES.test(failure.message);
  return new (isOfFile ? FileFailure : StagerunError)('run', [problem]);
}
