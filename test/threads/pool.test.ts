import { expect, test } from 'vitest';
import { runError } from '../../src/errors.js';
import { runInOrder } from '../../src/threads/pool.js';
import { withThreads } from '../support/threads.js';

const error = runError('too large', { position: { file: 'a.csv', line: 3 } });
/** No worker knows this task, so each part that one is given fails there. */
const double = {
  name: 'double',
  run(value: number) {
    if (value >= 20) throw value === 20 ? error : new Error('a later error');
    return 2 * value;
  },
};

async function outcome(inputs: Iterable<number>, threads: number) {
  const outputs: unknown[] = [];
  await withThreads(threads, 1, async () => {
    for await (const output of runInOrder(double, inputs, threads)) outputs.push(output);
  }).catch((thrown) => outputs.push(thrown));
  return outputs;
}

function* countThenFail(count: number) {
  for (let value = 0; value < count; value++) yield value;
  throw 'no more inputs';
}

test.each([1, 3])('on %i threads, outputs come in order, up to the first error itself', async (threads) => {
  const doubles = Array.from({ length: 20 }, (_, value) => 2 * value);
  const outputs = await outcome(countThenFail(22), threads);
  expect(outputs.pop()).toBe(error);
  expect(outputs).toEqual(doubles);
  expect(await outcome(countThenFail(20), threads)).toEqual([...doubles, 'no more inputs']);
});

test('inputs are taken only a few ahead, and are closed when the caller stops', async () => {
  let taken = 0;
  let isClosed = false;
  function* endless() {
    try {
      for (; ; taken++) yield 1;
    } finally {
      isClosed = true;
    }
  }
  await withThreads(2, 1, async () => {
    for await (const _ of runInOrder(double, endless(), 2)) break;
  });
  expect(taken).toBeLessThan(8);
  expect(isClosed).toBe(true);
});
