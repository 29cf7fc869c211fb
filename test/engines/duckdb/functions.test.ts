import { describe, expect, test } from 'vitest';
import { memoryExecutor } from '../../../src/engines/memory/executor.js';
import { scalarFunctions } from '../../../src/frame/expression/signatures.js';
import {
  call,
  cast,
  choose,
  column,
  indexIn,
  isIn,
  literal,
  strictCast,
  summary,
} from '../../../src/frame/expression/tree.js';
import { Frame } from '../../../src/frame/frame.js';
import { takeRows } from '../../../src/frame/table/table.js';
import { cellsOf } from '../../../src/frame/table/vector.js';
import { duckDb } from '../../support/duckdb.js';
import { columnsIn, tableFrom } from '../../support/tables.js';
import { expectAgreement } from './agreement.js';
import { samples } from './samples.js';

const types = Object.keys(samples);
const x = column('0');

/** Every combination of the types' samples and a missing value, in columns 0, 1, … */
function combinations(columnTypes, valuesOf = (type) => samples[type]) {
  const rows = columnTypes.reduce(
    (rows, type) => rows.flatMap((row) => [null, ...valuesOf(type)].map((value) => [...row, value])),
    [[]],
  );
  return tableFrom(
    Object.fromEntries(columnTypes.map((type, at) => [`${at}:${type}`, rows.map((row) => row[at])])),
  );
}

/** Rows that fail are tried apart from those that do not, which they would hide. */
async function expectSameValues(table, expression) {
  const run = (rows) => (frameOf) =>
    frameOf(takeRows(table, Int32Array.from(rows))).derive([['result', expression]]);
  const all = Array.from({ length: table.rowCount }, (_, row) => row);
  if (!((await expectAgreement(run(all))) instanceof Error)) return;
  const [good, bad] = [[], []];
  for (const row of all) {
    const frame = run([row])((table) => Frame.of(memoryExecutor, table, 'data'));
    await frame.collect().then(
      () => good.push(row),
      () => bad.push(row),
    );
  }
  await expectAgreement(run(good));
  for (const row of bad.filter((_, nth) => nth % Math.ceil(bad.length / 3) === 0))
    await expectAgreement(run([row]));
}

const typesFor = {
  number: ['integer', 'float'],
  same: ['integer', 'float', 'string', 'boolean', 'datetime'],
  ordered: ['float', 'string', 'boolean', 'date'],
  time: ['date', 'datetime'],
  utc: ['date', 'datetime'],
  any: ['string'],
};

describe('each function gives what the memory engine gives', () => {
  const plain = Object.entries(scalarFunctions).filter(
    ([name, { takes }]) => !takes.includes('constant') && !['is_in', 'index_in', 'choose'].includes(name),
  );
  test.each(plain)('%s', async (name, { takes, rest }) => {
    const parameters = rest ? [...takes, rest, rest].slice(0, 2) : takes;
    const varying = parameters.find((parameter) => typesFor[parameter]);
    for (const type of name === 'add_micros' ? ['datetime'] : (typesFor[varying] ?? [undefined])) {
      const columnTypes = parameters.map((parameter) => (parameter === varying ? type : parameter));
      const table = combinations(columnTypes, (type) => {
        if (type === 'integer' && /substring|pad/.test(name))
          return name === 'substring' ? [0, 1, 2, 2 ** 40] : [-1, 0, 2, 5];
        return type === 'string' && parameters.length > 2 ? ['', 'a', 'a😀b', 'aaa', '\\'] : samples[type];
      });
      await expectSameValues(table, call(name, ...parameters.map((_, at) => column(String(at)))));
    }
  });

  test.each(types)('casts from %s, and its literals', async (from) => {
    const table = combinations([from]);
    await expectAgreement((frameOf) => frameOf(table).derive(types.map((to) => [to, cast(x, to)])));
    for (const to of ['integer', 'float', 'date']) await expectSameValues(table, strictCast(x, to));
    const literals = samples[from].map((_, row) => literal(table.columns[0].vector.get(row + 1), from));
    await expectAgreement((frameOf) =>
      frameOf(table).derive(literals.map((value, at) => [`is ${at}`, value])),
    );
    for (const members of [[], literals.slice(0, 2), literals.slice(1)])
      await expectSameValues(table, isIn(x, members));
    const present = literals.filter(({ value }) => value !== null);
    const many = Array.from({ length: 60 }, (_, at) => present[at % present.length]);
    for (const members of [[], present.slice(1), many])
      await expectSameValues(table, choose(indexIn(x, members), members.toReversed(), x));
  });

  test('bits_at sets the bits that has_bit finds', async () => {
    const table = tableFrom({ 0: [0, 9, null, 9, 23, null], group: [1, 1, 1, 1, 2, 3] });
    const sets = await expectAgreement((frameOf) =>
      frameOf(table)
        .groupBy(['group'])
        .aggregate([['bits', summary('bits_at', x, 3)]]),
    );
    const base64 = (...bytes) => Buffer.from(bytes).toString('base64');
    expect(cellsOf(sets.columns[1].vector)).toEqual([base64(0x80, 0x40, 0), base64(0, 0, 1), null]);
    const found = await expectAgreement((frameOf) =>
      frameOf(table).select([['found', call('has_bit', x, base64(0x7f, 0x40, 0xfe))]]),
    );
    expect(cellsOf(found.columns[0].vector)).toEqual([false, true, null, true, false, null]);
  });

  test('floats of every size become the same text', async () => {
    const floats = Array.from({ length: 6000 }, (_, n) => Math.sin(n) * 10 ** ((n % 60) - 30));
    await expectSameValues(
      tableFrom({ '0:float': [...floats, ...floats.map((value) => Number(value.toPrecision(2)))] }),
      cast(x, 'string'),
    );
  });

  test('letters change case alike', async () => {
    const ranges = [
      [0x20, 0x19a],
      [0x370, 0x58f],
      [0x1e00, 0x1fff],
      [0xfb00, 0xfb17],
    ];
    const letters = ranges.flatMap(([from, to]) =>
      Array.from({ length: to - from }, (_, n) => String.fromCodePoint(from + n)),
    );
    await expectAgreement((frameOf) =>
      frameOf(tableFrom({ 0: letters })).derive([
        ['upper', call('upper', x)],
        ['lower', call('lower', x)],
      ]),
    );
  });

  test.each([
    '%d/%m/%Y',
    '%d-%b-%y',
    '%e %B %Y %I:%M %p',
    '%Y%m%d %H%M%S.%f%z',
    '%Y %j',
    '%a %F %T %Z',
    '%-d.%-m.%Y %R%:z',
    "%A %u %w %% '",
    '%H:%M',
  ])('dates are written and read as %s', async (pattern) => {
    const written = call('format_time', x, pattern);
    await expectAgreement((frameOf) =>
      frameOf(combinations(['datetime'], () => [...samples.datetime, ...samples.date])).derive([
        ['written', written],
        ['read', call('parse_time', written, pattern)],
      ]),
    );
    const odd = [
      '31/02/2024',
      '1/2/2024',
      '1/2/24',
      '01-JAN-68',
      '1-may-69',
      ' 1 March 2024 12:05 am',
      '2023 366',
      '2024 366',
      '2024 0',
      '20240131 093000.5-01:30',
      '',
      '9:5',
    ];
    await expectSameValues(tableFrom({ 0: odd }), call('parse_time', x, pattern));
  });
});

test('HMAC-SHA-256 gives the values of RFC 4231, and takes a key longer than a block', async () => {
  const frame = Frame.of(duckDb, tableFrom({ 0: ['what do ya want for nothing?'] }), 'data');
  expect(await columnsIn(frame.select([['mac', call('hmac_sha256', x, 'Jefe')]]))).toEqual({
    mac: ['5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843'],
  });
  await expectSameValues(combinations(['string']), call('hmac_sha256', x, "é'".repeat(40)));
});

test.each([10 ** 10, 2n ** 60n])('padding to %s characters is refused', async (length) => {
  const outcome = await expectAgreement((frameOf) =>
    frameOf(tableFrom({ 0: ['a'] })).derive([['padded', call('pad_start', x, length, ' ')]]),
  );
  expect(outcome.message).toContain('cannot be padded to more than 1,000,000 characters');
});
