import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { memoryExecutor } from '../../../src/engines/memory/executor.js';
import { column } from '../../../src/frame/expression/tree.js';
import { Frame } from '../../../src/frame/frame.js';
import { runValidations } from '../../../src/steps/validations/run-validations.js';
import { stepContexts } from '../../support/steps.js';
import { columnsIn, onEachEngine, tableFrom } from '../../support/tables.js';
import { casesOf, prepareValidation, validate } from '../../support/validations.js';

const positive = (column, more = {}) => ({ id: 'gt', column, min_value: 0, ...more });
const statuses = ({ results }) => results.map(({ status }) => status);

onEachEngine('what a failure does', (frameOf) => {
  const frame = () => frameOf({ a: [1, -1, -1, 1], b: [1, 1, -1, -1] });

  test('an error fails the stage, a warning does not, and all are run', async () => {
    const outcome = await validate(frame(), [positive('a'), positive('b', { raise_warning: true })]);
    expect([outcome.passed, statuses(outcome)]).toEqual([false, ['failed', 'warned']]);
    const warned = await validate(frame(), positive('a', { on_failure: 'warn' }));
    expect([warned.passed, await warned.tables.get('data').count()]).toEqual([true, 4]);
  });

  test('every validation sees the same rows, and quarantine gives every reason', async () => {
    const outcome = await validate(frame(), [
      positive('a', { on_failure: 'drop' }),
      positive('b', { on_failure: 'quarantine' }),
    ]);
    expect(outcome.results).toMatchObject([
      { rows: 4, failed: 2, status: 'dropped' },
      { rows: 4, failed: 2, status: 'quarantined' },
    ]);
    expect(outcome.tableResults).toMatchObject([{ rows: 4, kept: 1, dropped: 1, quarantined: 2 }]);
    expect(await columnsIn(outcome.tables.get('data'))).toEqual({ a: [1], b: [1] });
    expect((await columnsIn(outcome.tables.get('data_rejected')))._errors).toEqual([
      'a: must be greater than 0 (greater_than); b: must be greater than 0 (greater_than)',
      'b: must be greater than 0 (greater_than)',
    ]);
  });

  test('the rejected table is there when it is empty, and grows in a later round', async () => {
    const first = await validate(frameOf({ a: [1, null] }), positive('a', { on_failure: 'quarantine' }));
    expect(await columnsIn(first.tables.get('data_rejected'))).toEqual({ a: [], _errors: [] });
    const step = await prepareValidation({ id: 'not_null', on_failure: 'quarantine' });
    const tables = new Map([...first.tables, ['data_rejected', frameOf({ a: ['x'], _errors: ['earlier'] })]]);
    const second = await runValidations(tables, [{ step, keys: ['data'] }], stepContexts().run);
    expect(await columnsIn(second.tables.get('data_rejected'))).toEqual({
      a: ['x', null],
      _errors: ['earlier', 'a: is missing (not_null)'],
    });
  });

  test('a failure that is not about rows cannot be dropped', async () => {
    const steps = [
      { id: 'row_count', min_value: 9, on_failure: 'drop' },
      positive('c', { on_failure: 'warn' }),
    ];
    const outcome = await validate(frame(), steps);
    expect(statuses(outcome)).toEqual(['failed', 'failed']);
    expect(outcome.results[1].message).toContain('column "c" is not in table "data"');
  });

  test.each([
    [{ max_failures: 2 }, 'tolerated'],
    [{ max_failures: 1 }, 'failed'],
    [{ max_failures: '50%', on_failure: 'drop' }, 'dropped'],
    [{ max_failures: '49.9%', on_failure: 'drop' }, 'failed'],
    [{ max_failures: 0, on_failure: 'warn' }, 'failed'],
  ])('two failing rows of four under %j', async (policy, status) => {
    expect(statuses(await validate(frame(), positive('a', policy)))).toEqual([status]);
  });

  test('one max_failures counts each row once, over all the columns that share it', async () => {
    const step = { id: 'gt', columns: ['a', 'b'], min_value: 0 };
    expect((await validate(frame(), { ...step, max_failures: 3 })).passed).toBe(true);
    expect((await validate(frame(), { ...step, max_failures: 2 })).results[0].message).toBe(
      '3 rows failed, and max_failures is 2',
    );
  });

  test('a case names its file and line after a filter and a sort', async () => {
    const contexts = stepContexts();
    const start = contexts.run.origins.add('in.csv', async (rows) => rows.map((row) => row + 2));
    const traced = frameOf({ a: [null, -1, 5, -2] })
      .withOrigins(start)
      .slice(1, 3)
      .sort([{ by: column('a') }]);
    const { results } = await validate(traced, positive('a'), contexts);
    expect(results[0].cases).toMatchObject([
      { row: 1, file: 'in.csv', line: 5, value: -2 },
      { row: 2, line: 3, value: -1 },
    ]);
  });

  test('only the first cases are held, and the rest can be streamed', async () => {
    const [result] = (await validate(frameOf({ a: Array(100).fill(0) }), positive('a'))).results;
    expect([result.failed, result.cases.length, (await casesOf(result)).length]).toEqual([100, 10, 100]);
  });

  test('a sensitive value appears in no result, whichever check fails', async () => {
    const schema = { properties: { name: { additionalProperties: false } } };
    const outcome = await validate(
      frameOf({ name: [{ Secret: 1 }, { Secret: 1 }], id: ['Secret', 'Secret'], n: [1, 1] }),
      [
        { id: 'not_null', columns: ['id', 'name'], sensitive: true },
        { id: 'str_length', column: 'id', max_value: 1, on_failure: 'quarantine' },
        { id: 'unique', columns: ['id', 'n'] },
        { id: 'validate_json_schema', schema, on_failure: 'quarantine' },
      ],
    );
    const shown = JSON.stringify([outcome.results, await Promise.all(outcome.results.map(casesOf))]);
    expect(shown).not.toContain('Secret');
    expect(outcome.results[3].cases[0].value).toBe('id=***, n=1');
    expect((await columnsIn(outcome.tables.get('data_rejected')))._errors.join()).not.toContain('Secret');
  });

  test('groups outlive validation', async () => {
    const { tables } = await validate(frame().groupBy(['b']), positive('a', { on_failure: 'drop' }));
    expect(await columnsIn(tables.get('data').aggregate([]))).toEqual({ b: [1, -1] });
  });
});

test('the row checks of a table that passes take one pass', async () => {
  const collect = vi.fn(memoryExecutor.collect);
  const counting = { ...memoryExecutor, collect };
  const schema = { columns: { a: { dtype: 'int8', unique: true, gt: 0 }, b: { str_matches: 'x' } } };
  const frame = Frame.of(counting, tableFrom({ a: [1, 2], b: ['x', 'x'] }), 'data');
  const steps = [
    { id: 'validate_schema', schema, on_failure: 'quarantine' },
    positive('a'),
    { id: 'row_count', min_value: 1 },
  ];
  expect([(await validate(frame, steps)).passed, collect.mock.calls.length]).toEqual([true, 1]);
});

test('each row is kept, dropped or quarantined, and only one of these', async () => {
  const cell = fc.option(fc.integer({ min: -2, max: 4 }));
  const action = fc.constantFrom('warn', 'drop', 'quarantine');
  await fc.assert(
    fc.asyncProperty(fc.array(cell), action, action, async (values, first, second) => {
      const frame = Frame.of(
        memoryExecutor,
        tableFrom({ 'row:integer': values.map((_, row) => row), 'a:integer': values }),
        'data',
      );
      const { tables, tableResults } = await validate(frame, [
        positive('a', { on_failure: first }),
        { id: 'unique', column: 'a', on_failure: second },
      ]);
      const fates = values.map((a) => [
        a !== null && a <= 0 && first,
        a !== null && values.indexOf(a) !== values.lastIndexOf(a) && second,
      ]);
      const rowsWhere = (holds) => values.map((_, row) => row).filter((row) => holds(fates[row]));
      const kept = rowsWhere((fate) => !fate.includes('drop') && !fate.includes('quarantine'));
      const moved = rowsWhere((fate) => fate.includes('quarantine'));
      expect((await columnsIn(tables.get('data'))).row).toEqual(kept);
      if (tables.has('data_rejected'))
        expect((await columnsIn(tables.get('data_rejected'))).row).toEqual(moved);
      expect(tableResults[0]).toMatchObject({
        kept: kept.length,
        quarantined: moved.length,
        dropped: values.length - kept.length - moved.length,
      });
    }),
    { numRuns: 40 },
  );
});
