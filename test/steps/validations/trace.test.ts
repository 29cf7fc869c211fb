import { expect, test } from 'vitest';
import { memoryExecutor } from '../../../src/engines/memory/executor.js';
import { Frame } from '../../../src/frame/frame.js';
import { emptyTable } from '../../../src/frame/table/table.js';
import { checks } from '../../../src/steps/validations/checks/registry.js';
import { stepContexts } from '../../support/steps.js';
import { typesIn } from '../../support/tables.js';
import { prepareValidation } from '../../support/validations.js';

function frameWith(types) {
  return Frame.of(
    memoryExecutor,
    emptyTable(Object.entries(types).map(([name, type]) => ({ name, type }))),
    'data',
  );
}

async function trace(step, types = { age: 'integer', ward: 'string', note: 'string' }) {
  const contexts = stepContexts({ wards: frameWith({ ward: 'unknown', name: 'unknown' }) });
  return (await prepareValidation(step, contexts)).trace(frameWith(types), contexts.run);
}

test.each([
  [{ id: 'gt', columns: ['age', 'agee'], min_value: 0 }, 'column "agee" is not in table'],
  [{ id: 'gt', column: 'age', min_value: { column: 'agee' } }, 'column "agee"'],
  [{ id: 'not_null', when: 'd => d.agee > 1' }, 'column "agee"'],
  [{ id: 'is_sorted', column: 'age', groupby: 'wardd' }, 'column "wardd"'],
  [{ id: 'foreign_key', column: 'ward', other: 'wards', other_column: 'nam' }, 'column "nam"'],
  [{ id: 'gt', column: 'ward', min_value: 0 }, 'the types do not go together'],
  [{ id: 'assert', expr: 'd => d.age + 1' }, 'expected true or false'],
  [{ id: 'validate_schema', schema: { unique: ['agee'] } }, 'column "agee"'],
])('%j has one mistake', async (step, message) => {
  expect((await trace(step)).mistakes).toMatchObject([{ message: expect.stringContaining(message) }]);
});

test('no check complains of a type that is not known', async () => {
  const names = ['id', 'nhs_number', 'postcode', 'ward', 'age', 'cost', 'admitted', 'discharged'];
  for (const { id, example } of checks) {
    const { mistakes, unmet } = await trace(
      { id, ...example },
      Object.fromEntries(names.map((name) => [name, 'unknown'])),
    );
    expect([id, mistakes, unmet]).toEqual([id, [], []]);
  }
});

test('a check reads its own columns, and all of them if it quarantines', async () => {
  const step = { id: 'gt', column: 'age', min_value: 0, when: 'd => d.ward == "A"' };
  expect((await trace(step)).reads).toEqual(['age', 'ward']);
  expect((await trace({ ...step, on_failure: 'quarantine' })).reads).toEqual(['age', 'ward', 'note']);
});

test('a schema says what the table cannot meet, and where', async () => {
  const schema = {
    columns: { age: { dtype: 'date', on_failure: 'warn' }, ward: {}, cost: {} },
    strict: true,
  };
  expect(await trace({ id: 'validate_schema', schema })).toMatchObject({
    mistakes: [],
    unmet: [
      { problem: { at: ['schema', 'columns', 'cost'], missingColumn: { name: 'cost' } }, onlyWarns: false },
      { problem: { at: ['schema', 'strict'] }, onlyWarns: false },
      { problem: { at: ['schema', 'columns', 'age', 'dtype'] }, onlyWarns: true },
    ],
    reads: ['age', 'ward'],
  });
});

test('a schema says what the columns will be', async () => {
  const columns = { age: { dtype: 'float', coerce: true }, cost: { dtype: 'int', default: 0 } };
  const { frame } = await trace({
    id: 'validate_schema',
    schema: { columns, strict: 'filter', add_missing_columns: true },
  });
  expect(typesIn(frame)).toEqual({ age: 'float', cost: 'integer' });
});

test.each([
  [{ id: 'not_null' }, false],
  [{ id: 'nhs_number', column: 'a' }, true],
  [{ id: 'validate_schema', schema: { columns: { a: { gt: 0 } } } }, false],
  [{ id: 'validate_schema', schema: { columns: { a: { items: { sensitive: true } } } } }, true],
])('whether %j masks something', async (step, masks) => {
  const prepared = await prepareValidation(step);
  expect([prepared.masksSomething, prepared.sensitivityOf('a') === true]).toEqual([masks, masks]);
});
