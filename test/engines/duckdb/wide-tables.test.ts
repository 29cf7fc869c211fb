// A statement for each column would cost the square of their number, since each is planned with them all.
import { expect, test } from 'vitest';
import { openDuckDb } from '../../../src/engines/duckdb/engine.js';
import { memoryExecutor } from '../../../src/engines/memory/executor.js';
import { Frame } from '../../../src/frame/frame.js';
import { silentLog } from '../../../src/log.js';
import { profileOf } from '../../../src/run/report/profile/profile.js';
import { folderWith } from '../../support/folder.js';
import { gateMasking } from '../../support/gate.js';
import { tableFrom } from '../../support/tables.js';
import { casesOf, validate } from '../../support/validations.js';

const WIDTH = 60;
const KINDS = [(n) => n % 7, (n) => `t${n % 9}`, (n) => n / 8];
/** Column `at` lacks a value in the row `at % 12`. One column holds NHS numbers. */
const columns = Object.fromEntries(
  Array.from({ length: WIDTH }, (_, at) => [
    `c${at}`,
    Array.from({ length: 12 }, (_, row) => {
      if (row === at % 12) return null;
      return at === 55 ? '999 000 0018' : KINDS[at % 3](row * at);
    }),
  ]),
);

async function counting(use) {
  let statements = 0;
  const sql = (text) => (statements += Number(text.endsWith(';')));
  const engine = await openDuckDb({ log: silentLog, folder: folderWith(), observer: { sql, inMemory() {} } });
  try {
    return { result: await use(Frame.of(engine, tableFrom(columns), 'data')), statements };
  } finally {
    engine.close();
  }
}

test('columns that are profiled together have the profiles that they have alone', async () => {
  const { result, statements } = await counting((frame) => profileOf(frame, gateMasking()));
  const alone = [];
  for (const [name, values] of Object.entries(columns)) {
    const frame = Frame.of(memoryExecutor, tableFrom({ [name]: values }), 'data');
    alone.push(...(await profileOf(frame, gateMasking())).columns);
  }
  expect(result.columns).toEqual(alone);
  expect(alone.filter(({ isMasked }) => isMasked).map(({ name }) => name)).toEqual(['c55']);
  expect(statements).toBeLessThan(WIDTH / 2);
});

test('checks that fail in every column each get their own rows', async () => {
  const { result, statements } = await counting(async (frame) => {
    const { results } = await validate(frame, { id: 'not_null', columns: frame.names, on_failure: 'warn' });
    return Promise.all(results.map(async (one) => [one.cases, await casesOf(one)]));
  });
  expect(result).toMatchObject(Object.keys(columns).map((_, at) => Array(2).fill([{ row: (at % 12) + 1 }])));
  expect(statements).toBeLessThan(10);
});
