import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { sparkDialect, sparkDialectFor } from '../../../src/engines/spark/dialect/dialect.js';
import { differingFunctions } from '../../../src/engines/spark/dialect/mathematics.js';
import { StagerunError } from '../../../src/errors.js';
import { castCell } from '../../../src/frame/expression/cast.js';
import { scalarFunctions } from '../../../src/frame/expression/signatures.js';
import { call, cast, column, isIn, literal, strictCast } from '../../../src/frame/expression/tree.js';
import { columnOf, tableOf } from '../../../src/frame/table/table.js';
import { runs } from '../../engines/duckdb/agreement.js';
import { samples } from '../../engines/duckdb/samples.js';
import { tableFrom } from '../../support/tables.js';
import { inMemory, sparkAgreement } from './agreement.js';

const { expectSameValues, expectSameError } = await sparkAgreement();

const DECIMALS = {
  'decimal(5,2)': ['0', '1', '-1', '0.01', '2.5', '-999.99', '100'],
  'decimal(18,0)': ['0', '7', '-999999999999999999', '9007199254740993'],
  'decimal(18,9)': ['0', '0.000000001', '-0.00000012', '0.000001', '1', '123456789.123456789', '0.1'],
  'decimal(18,18)': ['0', '0.5', '-0.000000000000000001', '0.999999999999999999', '0.000000123456789012'],
};
const values = {
  ...samples,
  ...DECIMALS,
  float: [...samples.float, -(2 ** 63), 0.01, 0.30000000000000004, 123456789.12345679, 2e23, 1e308],
  string: [
    ...samples.string,
    ...['${env:HOME}', '\\u0041', "\\'", "''", '--', ':name', '?', '`', '\r', '1\n', '\x1f1', '\x851'],
    ...['1d', '1f', '0x1p3', '2024', '2024-01', '2024-01-31T', '１', '+', '.', '1e', '-0', '0e999', '1e-999'],
    ...['2.50', '2.505', '-.01', '1E2', '25e-1', '999.995', `1.${'0'.repeat(50)}`, `${'0'.repeat(50)}7`],
    ...['9999-12-31T23:30-05:00', '0000-01-01T00:30+01:00', '1582-10-10', '2024-03-10T02:30:00'],
  ],
  // The second is an hour that New York skips.
  datetime: [...samples.datetime, '1582-10-10T00:00:00.5', '2024-03-10T02:30:00.00001'],
};
const types = Object.keys(values);

const cellsOfType = (type) =>
  values[type].map((value) => (typeof value === 'string' ? castCell(value, 'string', type) : value));

/** Columns such as `a float`, `b float` and `c float`. Each `a` meets each `b`, of any type, for up to `side` values. */
function pairs(side = 40) {
  const columns = types.flatMap((type) => {
    const cells = [null, ...cellsOfType(type)];
    const picks = {
      a: (row) => row,
      b: (row) => Math.floor(row / side),
      c: (row) => row * 7 + Math.floor(row / 11),
    };
    return Object.entries(picks).map(([letter, pick]) =>
      columnOf(
        { name: `${letter} ${type}`, type },
        Array.from(
          { length: side * side },
          (_, row) =>
            cells[pick(cells.length > side ? row : pick === picks.a ? row % side : row) % cells.length],
        ),
      ),
    );
  });
  const small = (name, cells) =>
    columnOf(
      { name, type: 'integer' },
      Array.from({ length: side * side }, (_, row) => cells[row % cells.length]),
    );
  return tableOf([
    ...columns,
    small('start', [0, 1, 2, 2 ** 40, null]),
    small('width', [0, 1, 2, 5, 12, 31, null]),
  ]);
}

const table = pairs();
const [a, b, c] = ['a', 'b', 'c'].map((letter) => (type) => column(`${letter} ${type}`));

const numbers = ['integer', 'float', ...Object.keys(DECIMALS)];
const typesFor = {
  number: ['integer', 'float', 'decimal(5,2)'],
  same: types,
  ordered: ['integer', 'float', 'string', 'boolean', 'date', 'decimal(18,9)'],
  time: ['date', 'datetime'],
  utc: ['date', 'datetime', 'instant'],
  datetime: ['date', 'datetime'],
  any: ['string'],
};

const NOT_NATIVE = ['cbrt', 'log2', 'sin', 'cos', 'tan', 'atan2', 'hmac_sha256'];

const plainFunctions = Object.entries(scalarFunctions).filter(
  ([name, { takes }]) =>
    !takes.includes('constant') && ![...NOT_NATIVE, 'is_in', 'index_in', 'choose', 'power'].includes(name),
);

/** A call for each type that the function takes. `operand` gives an argument. */
function callsOf([name, { takes, rest }], operand) {
  const parameters = rest ? [...takes, rest, rest].slice(0, 2) : takes;
  const varying = parameters.find((parameter) => typesFor[parameter]);
  return (name === 'add_micros' ? ['datetime'] : (typesFor[varying] ?? [undefined])).map((type) =>
    call(
      name,
      ...parameters.map((parameter, at) => {
        if (parameter === 'integer' && name === 'substring') return column(at === 1 ? 'start' : 'width');
        if (parameter === 'integer' && name.startsWith('pad')) return column('width');
        return operand(parameter === varying ? type : parameter, at);
      }),
    ),
  );
}

test('only these functions always run in Node', () => {
  const unsupported = Object.entries(sparkDialect.scalars).filter(([, spelling]) => spelling.unsupported);
  expect(unsupported.map(([name]) => name).sort()).toEqual([...NOT_NATIVE].sort());
});

test('a function that this build of Node computes in another way stays in Node', () => {
  expect(differingFunctions()).toEqual({});
  const { log } = Math;
  onTestFinished(() => {
    Math.log = log;
  });
  Math.log = (x) => Math.log2(x) * Math.LN2;
  expect(sparkDialectFor(false).scalars.log).toHaveProperty('unsupported');
});

test('each function gives what the default engine gives', () =>
  expectSameValues(table, [
    ...plainFunctions.flatMap((entry) => callsOf(entry, (type, at) => [a, b, c][at](type))),
    call('make_date', a('integer'), column('width'), call('add', column('start'), 29)),
    ...[-1, 0, 0.5, 1, 2].map((exponent) => call('power', a('float'), exponent)),
    call('power', 10, 308),
    call('power', -8, 1 / 3),
    call('pad_end', a('string'), call('least', b('integer'), 3), ' '),
    call('has_bit', column('width'), Buffer.from([0x7f, 0x48, 0xfe, 0x01]).toString('base64')),
  ]));

test('decimals of any scale meet each other, and integers', () =>
  expectSameValues(
    table,
    Object.keys(DECIMALS).flatMap((left) =>
      ['integer', 'decimal(5,2)', 'decimal(18,18)'].flatMap((right) =>
        ['add', 'multiply', 'remainder', 'less', 'equal'].map((name) => call(name, b(right), a(left))),
      ),
    ),
  ));

test('casts', () =>
  expectSameValues(pairs(11), [
    ...types.flatMap((from) => types.map((to) => cast(a(from), to))),
    ...numbers.map((from) => strictCast(a(from), from === 'float' ? 'integer' : 'float')),
    cast(cast(a('string'), 'instant'), 'string'),
    ...Object.keys(DECIMALS).map((type) => call('decimal_text', a(type), Number(/(\d+)\)/.exec(type)[1]))),
  ]));

test('a literal is its value, whatever its characters', () => {
  const literals = (type) => cellsOfType(type).map((cell) => literal(cell, type));
  return expectSameValues(tableFrom({ row: [1] }), [
    ...types.flatMap((type) => [literal(null, type), ...literals(type)]),
    ...['9999-12-31T23:30-05:00', '0000-01-01T00:30+01:00'].map((text) =>
      literal(castCell(text, 'string', 'instant'), 'instant'),
    ),
  ]);
});

test('short and long lists, in which the two zeros are one', () =>
  expectSameValues(
    table,
    types.flatMap((type) => {
      const members = cellsOfType(type).map((cell) => literal(cell, type));
      return [members.slice(0, 1), members.slice(1), members.filter((_, at) => at !== 1)].map((some) =>
        isIn(a(type), some),
      );
    }),
  ));

test('a value is looked up among few literals, or among many', () => {
  const lookUps = (type, more = []) => {
    const members = [...cellsOfType(type).slice(1), ...more].map((cell) => literal(cell, type));
    const index = call('index_in', a(type), ...members);
    return [index, call('choose', index, b(type), ...members.toReversed())];
  };
  const many = Array.from({ length: 60 }, (_, n) => n + 1);
  return expectSameValues(table, [
    ...['string', 'float', 'date', 'decimal(5,2)'].flatMap((type) => lookUps(type)),
    ...['float', 'datetime'].flatMap((type) => lookUps(type, many)),
    // One that may fail is computed in place.
    call('add', lookUps('integer', many)[0], 1),
  ]);
});

test('the optimiser leaves the order of arithmetic alone', () => {
  const [x, y, z] = ['x', 'y', 'z'].map(column);
  const sums = (name) => [call(name, call(name, x, y), z), call(name, x, call(name, y, z))];
  return expectSameValues(
    tableFrom({ x: [0.1, 1e308], y: [0.2, 1e308], z: [0.3, -1e308], n: [-(2n ** 63n), -(2n ** 63n)] }),
    [
      ...sums('add'),
      ...sums('multiply'),
      call('add', call('add', column('n'), 2n ** 63n - 1n), 2n ** 63n - 1n),
    ],
  );
});

test('random expressions', async () => {
  const constantOf = (type) => fc.constantFrom(...cellsOfType(type).map((cell) => literal(cell, type)));
  const typeOf = (expression) => inMemory(table).select([['value', expression]]).fields[0].type;
  const made = Object.fromEntries(
    types.map((type) => [type, [a(type), b(type), ...fc.sample(constantOf(type), 2)]]),
  );
  const picks = fc.sample(fc.noBias(fc.nat()), 100_000).values();
  const pick = (options) => options[picks.next().value % options.length];
  const operand = (type) => pick(made[type]);
  const expressions = [];
  while (expressions.length < runs(80).numRuns) {
    const expression = pick([0, 1, 2, 3])
      ? pick(callsOf(pick(plainFunctions), operand))
      : cast(operand(pick(types)), pick(types));
    try {
      made[typeOf(expression)]?.push(expression);
      expressions.push(expression);
    } catch (error) {
      // Such as text that is compared with a date.
      if (!(error instanceof StagerunError)) throw error;
    }
  }
  await expectSameValues(pairs(12), expressions);
});

test.each([
  ['add', 2n ** 63n - 1n, (x) => call('add', x, 1)],
  ['abs', -(2n ** 63n), (x) => call('abs', x)],
  ['quotient', -(2n ** 63n), (x) => call('quotient', x, -1)],
  ['floor', 2 ** 63, (x) => call('floor', x)],
  ['add_days', 3_000_000, (x) => call('add_days', literal(0, 'date'), x)],
  ['pad_start', 10 ** 10, (x) => call('pad_start', 'a', x, ' ')],
  ['a strict cast', 2n ** 53n + 1n, (x) => strictCast(x, 'float')],
])('%s fails as on the default engine', (_, value, of) =>
  expectSameError(tableFrom({ x: [value] }), of(column('x'))),
);

const bits = new DataView(new ArrayBuffer(8));

test('floats of every size become the same text, and give the same results', () => {
  const powers = Array.from({ length: 2098 }, (_, n) =>
    n < 1074
      ? Number.MIN_VALUE * Number(2n ** BigInt(n >> 1)) * Number(2n ** BigInt(n - (n >> 1)))
      : Number(2n ** BigInt(n - 1074)),
  );
  const anyBits = fc
    .sample(fc.noBias(fc.bigInt(0n, 2n ** 63n - 2n ** 52n - 1n)), runs(400).numRuns)
    .map((pattern) => {
      bits.setBigUint64(0, pattern);
      return bits.getFloat64(0);
    });
  const usual = Array.from({ length: runs(1500).numRuns }, (_, n) => Math.sin(n) * 10 ** ((n % 50) - 15));
  const short = [...usual, ...anyBits].map((value, n) => Number(value.toPrecision(1 + (n % 16))));
  const tiny = Array.from({ length: 200 }, (_, n) => n * Number.MIN_VALUE);
  const x = column('x');
  return expectSameValues(
    tableFrom({ 'x:float': [...powers, ...anyBits, ...usual, ...short, ...tiny, 2.0913530313280343e25] }),
    [
      cast(x, 'string'),
      cast(cast(x, 'string'), 'float'),
      cast(x, 'decimal(18,9)'),
      ...['sqrt', 'exp', 'log', 'log10', 'asin', 'acos', 'atan', 'round_even'].map((name) => call(name, x)),
      ...[-1, 0.5, 2].map((exponent) => call('power', x, exponent)),
    ],
  );
});

test('letters change case alike', () => {
  // Later letters depend on the versions of Unicode that Node and Spark have.
  const letters = [
    [0x20, 0x19a],
    [0x370, 0x58f],
    [0x1e00, 0x1fff],
    [0xfb00, 0xfb17],
    [0x10400, 0x1044f],
  ].flatMap(([from, to]) => Array.from({ length: to - from }, (_, n) => String.fromCodePoint(from + n)));
  const x = column('x');
  return expectSameValues(tableFrom({ x: letters }), [
    call('upper', x),
    call('less', call('upper', x), 'a'),
    call('lower', x),
    call('lower', call('concat', x, 'Σ')),
  ]);
});
