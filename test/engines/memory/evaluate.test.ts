import { expect, test } from 'vitest';
import { evaluate } from '../../../src/engines/memory/evaluate.js';
import { runCompiled } from '../../../src/engines/memory/run-program.js';
import { vectorOf } from '../../../src/frame/table/builder.js';
import { cellsOf } from '../../../src/frame/table/vector.js';

test('a function of many dates, computed once for each day, gives what it gives row by row', async () => {
  const rowCount = 40_000;
  const days = vectorOf(
    'date',
    Array.from({ length: rowCount }, (_, row) => (row % 9 ? (row * 7) % 800 : null)),
  );
  const args = [
    { kind: 'column', name: 'day', type: 'date' },
    { kind: 'literal', value: 1, type: 'integer' },
  ];
  const shifted = { kind: 'call', name: 'add_months', type: 'date', args };
  expect(cellsOf(await evaluate(shifted, { rowCount, vector: async () => days })).join()).toBe(
    cellsOf(await runCompiled(shifted, new Map([['day', days]]), rowCount)).join(),
  );
});
