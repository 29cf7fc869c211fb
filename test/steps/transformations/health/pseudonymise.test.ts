import { createHmac } from 'node:crypto';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { pseudonymise } from '../../../../src/steps/transformations/health/pseudonymise.js';
import { stepContexts, transform } from '../../../support/steps.js';
import { columnsIn, onEachEngine } from '../../../support/tables.js';

const options = { columns: ['a'], key_env: 'TEST_KEY' };
const hmac = (text) => createHmac('sha256', 'Jefe').update(text).digest('hex');

onEachEngine('pseudonymise', (frameOf) => {
  beforeEach(() => vi.stubEnv('TEST_KEY', 'Jefe'));
  afterEach(() => vi.unstubAllEnvs());

  const pseudonyms = async (columns, contexts) =>
    (await columnsIn((await transform(pseudonymise, options, frameOf(columns), contexts)).data)).a;

  test("gives RFC 4231's second test vector, and leaves missing and blank values", async () => {
    expect(await pseudonyms({ a: ['what do ya want for nothing?', null, ' '] })).toEqual([
      '5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843',
      null,
      ' ',
    ]);
  });

  test('a number has one pseudonym however it was written or loaded', async () => {
    const written = ['0101011237', '101011237', '010 101 1237', ' 010-101-1237 ', '101011237.0'];
    for (const columns of [{ a: written }, { a: [101011237] }, { 'a:float': [101011237] }])
      expect(new Set(await pseudonyms(columns))).toEqual(new Set([hmac('0101011237')]));
  });

  test('other values are hashed as they are written', async () => {
    expect(await pseudonyms({ a: ['007', '7', 'Zoë'] })).toEqual(['007', '7', 'Zoë'].map(hmac));
    expect(await pseudonyms({ a: [7] })).toEqual([hmac('7')]);
    expect(await pseudonyms({ 'a:date': ['2024-01-31'] })).toEqual([hmac('2024-01-31')]);
  });

  test('warns of numbers that a spreadsheet made equal', async () => {
    const contexts = stepContexts();
    await pseudonyms({ a: ['9.99E+09', '9990000018', '9.99E+09'] }, contexts);
    expect(contexts.warnings).toMatchObject([
      { message: expect.stringContaining('2 values that a spreadsheet') },
    ]);
  });

  test.each([
    [undefined, 'not set'],
    ['', 'empty'],
  ])('a key of %j fails the run, and not the plan', async (key, state) => {
    vi.stubEnv('TEST_KEY', key);
    const { plan, run } = stepContexts();
    const step = await pseudonymise.prepare(options, plan);
    const tables = new Map([['data', frameOf({ a: [1] })]]);
    expect(step.trace(tables, run).get('data').field('a').type).toBe('string');
    await expect(step.run(tables, run)).rejects.toThrow(`TEST_KEY is ${state}`);
  });
});
