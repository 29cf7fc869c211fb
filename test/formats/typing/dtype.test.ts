import { expect, test } from 'vitest';
import { findDtype } from '../../../src/formats/typing/dtype.js';

test.each([
  ['string', ['str', 'string[pyarrow]', 'String', 'Utf8', 'object', 'category', 'pd.StringDtype()']],
  ['integer', ['int', 'Int64', 'np.int32', 'UInt8', 'int64[pyarrow]']],
  ['float', ['float', 'float32', 'Float64', 'double', 'decimal', 'Decimal(28, 0)', 'decimal(38,18)']],
  ['decimal(12,2)', ['decimal(12,2)', 'Decimal(precision=12, scale=2)', 'decimal128(12, 2)[pyarrow]']],
  ['decimal(18,2)', ['decimal(38,2)']],
  ['boolean', ['bool', 'boolean', 'Boolean']],
  ['date', ['date', 'Date', 'date32[day][pyarrow]', 'datetime.date']],
  ['datetime', ['datetime64[ns]', 'Datetime', "Datetime(time_unit='us', time_zone=None)"]],
  ['instant', ['datetime64[ns, UTC]', "Datetime(time_unit='us', time_zone='Europe/London')"]],
  ['list', ['list', 'List(Int64)']],
  [undefined, ['complex128', 'int7', '']],
])('%s is spelled %j', (type, spellings) => {
  expect(spellings.map((spelling) => findDtype(spelling)?.type)).toEqual(spellings.map(() => type));
});

test('sized integers have a range', () => {
  expect(findDtype('int8').range).toEqual([-128, 127]);
  expect(findDtype('UInt64').range).toEqual([0, 18446744073709551615n]);
});
