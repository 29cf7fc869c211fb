// Why the server refused a write, without the rows that its DETAIL and CONTEXT quote.
import pg from 'pg';
import { runError, type StagerunError } from '../../../errors.js';
import { grouped, quoted } from '../../../messages.js';
import type { RowSource } from '../../format.js';
import { serverMessage } from '../server-message.js';
import type { Destination } from '../write-options.js';
import { reasonOf } from './client.js';

const LOST = 'no table was changed; check the server and your network, and run again';

/** By the start of SQLSTATE. */
const HINTS: readonly (readonly [string, string])[] = [
  ['22', 'convert the column in a step, or change its type in the table'],
  ['23503', 'replace the tables that refer to each other in one stage, or make the foreign key DEFERRABLE'],
  ['23', 'a validation in the stage can list the rows that break this'],
  ['25006', 'connect to a server that takes writes'],
  ['3F000', 'create the schema first'],
  ['42501', "ask the database's owner for that privilege"],
  ['55P03', 'another session is changing the table; run again when it has ended'],
  ['57P', LOST],
];

/** `column` is the one whose values were being tried. */
export async function rejection(
  error: unknown,
  writes: readonly { readonly destination: Destination; readonly rows: RowSource }[],
  strike: (text: string) => Promise<string>,
  column?: string,
): Promise<StagerunError> {
  // A fault of ours, or memory that has run out.
  if (error instanceof TypeError || error instanceof RangeError) throw error;
  if (!(error instanceof pg.DatabaseError))
    return runError(`the connection was lost: ${reasonOf(error)}`, { hint: LOST });
  const names = writes.flatMap(({ rows }) => rows.fields.map(({ name }) => name));
  const [, line, rest = ''] = /^COPY .*?, line (\d+)(?:, column (.*))?/ms.exec(error.where ?? '') ?? [];
  const name = column ?? names.find((each) => rest === each || rest.startsWith(`${each}: `));
  const place = [line && `row ${grouped(Number(line))}`, name && `column ${quoted([name])}`].filter(Boolean);
  const code = error.code ?? '';
  const known = [
    ...writes.flatMap(({ destination }) => destination.table),
    ...names,
    ...[error.schema, error.table, error.column, error.constraint],
  ];
  // The server puts quotes around a value, but what a trigger raises may not.
  const reason = serverMessage(await strike(error.message), code.startsWith('22') ? '' : known.join(' '));
  return runError(place.length > 0 ? `${place.join(' of ')}: ${reason}` : reason, {
    hint: HINTS.find(([start]) => code.startsWith(start))?.[1],
  });
}
