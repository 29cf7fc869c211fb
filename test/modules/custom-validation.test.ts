import { expect, test, vi } from 'vitest';
import { customValidation } from '../../src/modules/custom-validation.js';
import { defineValidation } from '../../src/steps/schema/typed/define.js';
import { runValidations } from '../../src/steps/validations/run-validations.js';
import { modulesWith } from '../support/modules.js';
import { stepContexts } from '../support/steps.js';
import { columnsIn, onEachEngine } from '../support/tables.js';

async function judge(fn, options, ...frames) {
  const tables = new Map(frames.map((frame) => [frame.key, frame]));
  const { plan, run } = stepContexts(Object.fromEntries(tables), { importExport: async () => fn });
  const step = await customValidation(modulesWith({}).modules).prepare(
    { import_from: 'demo.f', ...options },
    plan,
  );
  return runValidations(tables, [{ step, keys: [...tables.keys()] }], run);
}

const failures = ({ results }) =>
  results.flatMap(({ cases }) => cases.map(({ row, reason }) => [row, reason]));

onEachEngine('a custom validation', (frameOf) => {
  const a = () => frameOf({ n: [1, 5, 9] }, 'a');
  const below = (table, { most }) => table.array('n').map((n) => n <= most);

  test.each([
    [{ most: 9 }, true],
    [{ most: 5 }, false],
    [{ most: 5, reduction: 'any' }, true],
    [{ most: 0, reduction: 'any' }, false],
    [{ most: 5, reduction: 'all' }, false],
    [{ most: 5, reduction: 'all', expected: false }, true],
    [{ most: 5, reduction: 'any', expected: false }, false],
    [{ most: 0, expected: false }, true],
  ])('with %j passes: %s', async (options, passed) => {
    expect((await judge(below, options, a())).passed).toBe(passed);
  });

  test('gives reasons, and its rows can be dropped', async () => {
    const outcome = await judge(() => [true, 'too odd', false], { on_failure: 'drop' }, a());
    expect(failures(outcome)).toEqual([
      [2, 'too odd'],
      [3, 'fails demo.f'],
    ]);
    expect(outcome.results[0].check).toBe('demo.f');
    expect(await columnsIn(outcome.tables.get('a'))).toEqual({ n: [1] });
  });

  test('sees only its own options, and the rows that `when` selects', async () => {
    const fn = vi.fn(below);
    const outcome = await judge(
      fn,
      { most: 5, column: 'n', when: 'd.n > 1', on_failure: 'warn', pass_key_to_fn: true },
      a(),
    );
    expect(failures(outcome)).toEqual([[3, 'fails demo.f']]);
    expect(fn.mock.calls.map(([table, options]) => [table.array('n'), options])).toEqual([
      [[5, 9], { most: 5, column: 'n', key: 'a' }],
    ]);
  });

  test('counts rows across batches', async () => {
    const frame = frameOf({ n: Array.from({ length: 70_000 }, (_, row) => row) });
    expect(failures(await judge(below, { most: 69_998, batch: true }, frame))).toEqual([
      [70_000, 'fails demo.f'],
    ]);
  });

  test('is called once for all tables', async () => {
    const frames = () => [a(), frameOf({ n: [2] }, 'b')];
    const fn = vi.fn(({ a, b }) => ({ a: a.numRows() > b.numRows(), b: [false] }));
    const { results } = await judge(fn, { pass_dict_to_fn: true }, ...frames());
    expect([fn.mock.calls.length, ...results.map(({ status }) => status)]).toEqual([1, 'passed', 'failed']);
    expect((await judge(() => true, { pass_dict_to_fn: true }, ...frames())).passed).toBe(true);
    await expect(judge(() => ({ a: true }), { pass_dict_to_fn: true }, ...frames())).rejects.toThrow(
      'no verdict for table "b"',
    );
  });

  test('is not called on a table that fails its input schema', async () => {
    const run = vi.fn((table) => table.get('day') === '2024-01-31');
    const fn = defineValidation({ input: { columns: { day: { dtype: 'str' } } }, run });
    const { results } = await judge(fn, {}, frameOf({ 'day:date': [null, '2024-01-31'] }));
    expect(results.filter(({ status }) => status === 'failed').map(({ check }) => check)).toEqual([
      'not_null',
      'demo.f',
    ]);
    expect(run).not.toHaveBeenCalled();
    expect((await judge(fn, {}, frameOf({ 'day:date': ['2024-01-31'] }))).passed).toBe(true);
  });

  test.each([
    [() => {}, 'demo.f returned nothing'],
    [() => 'yes', 'demo.f returned text'],
    [() => 1, 'demo.f returned a number'],
    [(table) => table, 'demo.f returned a table'],
    [() => [true], 'demo.f returned 1 value for 3 rows'],
    [() => [true, null, true], 'demo.f returned null for a row'],
    [() => [true, '', true], 'demo.f returned empty text for a row'],
  ])('refuses any other result (%#)', async (fn, message) => {
    await expect(judge(fn, { on_failure: 'warn' }, a())).rejects.toThrow(message);
  });
});
