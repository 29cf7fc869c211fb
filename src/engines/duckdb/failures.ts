// All that relies on the wording of DuckDB's errors.
import { dirname } from 'node:path';
import { messageOf, runError, StagerunError } from '../../errors.js';
import { integerOverflow } from '../memory/integers.js';

/** What SQL gave to `error(…)`, if that ended the query. */
export function raisedMessage(error: unknown): string {
  return /^Invalid Input Error: (.*)/.exec(messageOf(error))?.[1] ?? '';
}

/** The errors of DuckDB that we know, in the user's terms. */
export function explainFailure(error: unknown, spillFolder: string): Error | undefined {
  const [message = ''] = messageOf(error).split('\n');
  if (/Overflow (?:in|on)|destination type INT64/.test(message)) return integerOverflow();
  if (/No space left|Disk quota|max_temp_directory_size/.test(messageOf(error))) {
    return runError('the disk is full', {
      hint: `free some space and run again; DuckDB spills to ${dirname(spillFolder)}`,
    });
  }
  if (/Out of Memory|could not allocate|failed to (?:allocate|pin)/i.test(message)) {
    return runError('DuckDB ran out of memory', { hint: 'set a higher "memory_limit" on the stage' });
  }
  return undefined;
}

export function unreadableInput(name: string): Error {
  return runError(`DuckDB cannot read "${name}", which is probably damaged`, {
    hint: 'copy or download it again; the default engine may say more, or be able to read it',
  });
}

/** DuckDB's own words may quote values and SQL, so few of them are passed on. */
export function unexplainedFailure(error: unknown): Error {
  const [message = ''] = messageOf(error).split('\n');
  const shown = message.startsWith('IO Error') ? message : message.replace(/["'\d].*/, '…');
  const problem = {
    message: `DuckDB failed: ${shown}`,
    hint: 'the default engine may be able to run this stage',
  };
  return new StagerunError('run', [problem], { cause: error });
}
