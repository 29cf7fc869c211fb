import { expect, test } from 'vitest';
import { columnOf, tableOf } from '../../../../src/frame/table/table.js';
import { onEachEngine } from '../../../support/tables.js';
import { failingRows, prepareValidation, validate } from '../../../support/validations.js';

const numbers = [1, 2, 3, null];
const words = ['apple', 'Pear', 'a😀', null];

// The last value of each is missing, and must pass.
const cases = [
  [{ id: 'equal_to', value: 2 }, numbers, [1, 3]],
  [{ id: 'ne', value: 2 }, numbers, [2]],
  [{ id: 'gt', min_value: 2 }, numbers, [1, 2]],
  [{ id: 'ge', min_value: 1.5 }, numbers, [1]],
  [{ id: 'lt', max_value: 2 }, numbers, [2, 3]],
  [{ id: 'le', max_value: 2 }, numbers, [3]],
  [{ id: 'in_range', min_value: 1, max_value: 3, include_min: false }, numbers, [1]],
  [{ id: 'in_range', min_value: 2, max_value: 3, include_max: false }, numbers, [1, 3]],
  [{ id: 'gt', min_value: '9007199254740992' }, [9007199254740992n, 9007199254740993n, null], [1]],
  [{ id: 'isin', allowed_values: [1, '3', 'X', '02'] }, numbers, [2]],
  [{ id: 'isin', allowed_values: [1, 'X'] }, ['1', 'X', '01', null], [3]],
  [{ id: 'isin', allowed_values: [] }, numbers, [1, 2, 3]],
  [{ id: 'isin', allowed_values: [true] }, [true, false, null], [2]],
  [{ id: 'notin', forbidden_values: ['Pear', null] }, words, [2]],
  [{ id: 'str_matches', pattern: '(?i)p|le' }, words, [1, 3]],
  [{ id: 'str_contains', pattern: 'e\\Z' }, words, [2, 3]],
  [{ id: 'str_startswith', string: 'a' }, words, [2]],
  [{ id: 'str_endswith', string: ['r', 'e'] }, words, [3]],
  [{ id: 'str_length', max_value: 2 }, words, [1, 2]],
  [{ id: 'str_length', exact_value: 4 }, words, [1, 3]],
  [{ id: 'approx_eq', value: 0.3 }, [0.1 + 0.2, 0.301, Infinity, null], [2, 3]],
  [{ id: 'approx_eq', value: 1e6, atol: 0.01 }, [1e6 + 0.005, 1e6 + 1, null], [2]],
  [{ id: 'is_finite' }, [1.5, Infinity, -Infinity, null], [2, 3]],
  [{ id: 'is_sorted' }, [1, 1, 3, null, 2, 4, null], [5]],
  [{ id: 'is_sorted', descending: true, strict: true }, [3, 3, 2, 4, null], [2, 4]],
  [{ id: 'outliers' }, [1, 2, 3, 4, 7, Infinity, null], [6]],
  [{ id: 'outliers' }, [1, 2, 3, 4, 7.5, null], [5]],
  [{ id: 'outliers', method: 'zscore', threshold: 1.9 }, [0, 0, 0, 0, 10, null], [5]],
  [{ id: 'format', format: 'email' }, ['a.b@nhs.net', 'a@b', 'a b@c.uk', null], [2, 3]],
  [
    { id: 'format', format: 'uri' },
    ['urn:isbn:1', 'https://a.uk/x?y=1', '/path', 'http://a b', null],
    [3, 4],
  ],
  [{ id: 'format', format: 'url' }, ['https://a.uk', 'urn:isbn:1', 'http://', null], [2, 3]],
  [{ id: 'format', format: 'uuid' }, ['123E4567-e89b-12d3-a456-426614174000', '123e4567', null], [2]],
  [{ id: 'format', format: 'hostname' }, ['a-b.nhs.uk', '-a.uk', null], [2]],
  [{ id: 'format', format: 'ipv4' }, ['192.0.2.1', '192.0.2.256', null], [2]],
  [{ id: 'format', format: 'ipv6' }, ['2001:db8::1', '2001:::1', null], [2]],
  [{ id: 'format', format: 'date' }, ['2024-02-29', '2023-02-29', '2024-2-1', null], [2, 3]],
  [{ id: 'format', format: 'time' }, ['23:59:59', '24:00:00', null], [2]],
  [{ id: 'format', format: 'date-time' }, ['2024-02-29T10:00:00Z', '2024-02-29', null], [2]],
];

onEachEngine('checks of values', (frameOf) => {
  test.each(cases)('%j', async (step, x, expected) => {
    expect(await failingRows(frameOf({ x }), { ...step, column: 'x' })).toEqual(expected);
  });

  test('every one passes a column with no values, and a table with no rows', async () => {
    const steps = cases.map(([step]) => ({ ...step, column: 'x' }));
    for (const x of [[null, null], []]) {
      const { results } = await validate(frameOf({ x }), steps);
      expect(results.map(({ status }) => status)).toEqual(steps.map(() => 'passed'));
    }
  });

  test('a bound may be a date, or another column', async () => {
    const frame = frameOf({
      'start:date': ['2024-01-01', '2024-03-01', null],
      'end:date': ['2024-02-01', '2024-02-01', '2024-02-02'],
    });
    expect(await failingRows(frame, { id: 'ge', column: 'end', min_value: { column: 'start' } })).toEqual([
      2,
    ]);
    expect(await failingRows(frame, { id: 'le', column: 'end', max_value: '2024-02-01 00:00:00' })).toEqual([
      3,
    ]);
    expect(await failingRows(frame, { id: 'eq', column: 'end', value: { column: 'start' } })).toEqual([1, 2]);
  });

  test('a cell that kept a column of numbers as text fails, and the others are still checked', async () => {
    const unparsed = { looksLike: 'number', file: 'a.csv', examples: [{ value: 'abc' }], hint: '' };
    const frame = frameOf(
      tableOf([columnOf({ name: 'x', type: 'string', unparsed }, ['10', '-1', 'abc', 'NA'])]),
    );
    const { results } = await validate(frame, { id: 'gt', column: 'x', min_value: 9 });
    expect(results[0].cases).toMatchObject([
      { value: '-1', reason: 'must be greater than 9' },
      { value: 'abc', reason: 'is not a number' },
    ]);
  });

  test('each of several columns has its own result', async () => {
    const { results } = await validate(frameOf({ a: [1, -1], 2024: [-1, -1] }), {
      id: 'gt',
      columns: ['a', 2024],
      min_value: 0,
    });
    expect(results).toMatchObject([
      { column: 'a', failed: 1 },
      { column: '2024', failed: 2 },
    ]);
  });
});

test.each([
  [{ id: 'in_range', column: 'x' }, 'no bound'],
  [{ id: 'in_range', column: 'x', min_value: 2, max_value: 1 }, 'greater than "max_value"'],
  [{ id: 'gt', min_value: 1 }, 'missing option "column"'],
  [{ id: 'gt', column: 'x', columns: ['y'], min_value: 1 }, 'both given'],
  [{ id: 'gt', column: 'x', min_value: 1, on_failur: 'warn' }, 'did you mean "on_failure"'],
  [{ id: 'not_null', max_failures: '1 percent' }, 'a number of rows or a percentage'],
  [{ id: 'not_null', when: 'd => d.x >' }, 'cannot read the expression'],
  [{ id: 'str_matches', column: 'x', pattern: '(?>a)' }, 'atomic group'],
  [{ id: 'drift', column: 'x' }, 'one reference table'],
  [{ id: 'validate_json_schema', schema: { minimun: 1 } }, 'unknown keyword: "minimun"'],
])('%j is a mistake', async (step, message) => {
  await expect(prepareValidation(step)).rejects.toThrow(message);
});
