import { expect, test, vi } from 'vitest';
import { duckDbDialect } from '../../../src/engines/duckdb/dialect/dialect.js';
import { Compiler } from '../../../src/engines/sql/compiler.js';
import { sqlExecutor } from '../../../src/engines/sql/executor.js';
import { Session } from '../../../src/engines/sql/session.js';
import { column, summary } from '../../../src/frame/expression/tree.js';
import { Frame } from '../../../src/frame/frame.js';
import { tableFrom } from '../../support/tables.js';

test('a sum of floats that was cancelled is not tried again', async () => {
  const cancelled = new Error('cancelled');
  const store = vi.fn().mockRejectedValue(cancelled);
  const database = { store, upload: async () => 1, dropWith() {}, messageFor: String };
  const executor = sqlExecutor(new Compiler(new Session(database, duckDbDialect, { sql() {} })));
  const frame = Frame.of(executor, tableFrom({ x: [0.5] }), 'data');
  await expect(frame.summarise([summary('sum', column('x'))])).rejects.toBe(cancelled);
  expect(store).toHaveBeenCalledOnce();
});
