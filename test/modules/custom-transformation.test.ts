import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as aq from 'arquero';
import { expect, test } from 'vitest';
import { customLoader, customWriter } from '../../src/modules/custom-files.js';
import { customTransformation } from '../../src/modules/custom-transformation.js';
import { modulesWith } from '../support/modules.js';
import { problemOf } from '../support/problems.js';
import { stepContexts } from '../support/steps.js';
import { columnsIn, onEachEngine } from '../support/tables.js';

async function run(fn, options, ...frames) {
  const { plan, run } = stepContexts({}, { importExport: async () => fn, item: 'north' });
  const step = await customTransformation(modulesWith({}).modules).prepare(
    { import_from: 'demo.f', ...options },
    plan,
  );
  const selected = new Map(frames.map((frame) => [frame.key, frame]));
  const tables = await step.run(selected, run);
  expect([...step.trace(selected, run).keys()]).toEqual([...tables.keys()]);
  return Object.fromEntries(
    await Promise.all([...tables].map(async ([key, frame]) => [key, await columnsIn(frame)])),
  );
}

onEachEngine('custom', (frameOf) => {
  const a = () => frameOf({ n: [1, 2] }, 'a');
  const b = () => frameOf({ n: [3] }, 'b');

  test('gets the other keys, and the key and item on request', async () => {
    const echo = async (_table, options) => [options];
    expect(await run(echo, { width: 5 }, a())).toEqual({ a: { width: [5] } });
    expect(await run(echo, { pass_key_to_fn: true, pass_item_to_fn: true }, a(), b())).toEqual({
      a: { key: ['a'], item: ['north'] },
      b: { key: ['b'], item: ['north'] },
    });
  });

  test('takes and gives tables by key', async () => {
    const both = ({ a, b }) => a.concat(b);
    expect(await run(both, { pass_dict_to_fn: true, return_keys: ['all'] }, a(), b())).toEqual({
      all: { n: [1, 2, 3] },
    });
    const swap = ({ a, b }) => ({ a: b, b: a });
    expect(await run(swap, { pass_dict_to_fn: true }, a(), b())).toEqual({ a: { n: [3] }, b: { n: [1, 2] } });
    const halves = (table) => ({ rest: [], first: table.slice(0, 1) });
    expect(await run(halves, { return_keys: ['first', 'rest'] }, a())).toEqual({
      first: { n: [1] },
      rest: { n: [] },
    });
  });

  test('gets the rows in batches', async () => {
    const n = Array.from({ length: 140_000 }, (_, row) => row);
    const sizes = [];
    const late = (table) => {
      sizes.push(table.numRows());
      return table.array('n').flatMap((n) => (n >= 139_998 ? [{ half: n / 2 }] : []));
    };
    expect(await run(late, { batch: true }, frameOf({ n }))).toEqual({ data: { half: [69_999, 69_999.5] } });
    expect(sizes.length).toBeGreaterThan(1);
    expect(sizes.reduce((sum, size) => sum + size)).toBe(n.length);
    const doubled = Object.assign((table) => table.derive({ twice: 'd.n * 2' }), { batch: true });
    expect(await run(doubled, {}, frameOf({ 'n:integer': [] }))).toEqual({ data: { n: [], twice: [] } });
  });

  test.each([
    [() => {}, {}, 'demo.f returned nothing'],
    [() => 'a,b', {}, 'demo.f returned text'],
    [() => [1], {}, 'row 1 of the returned array is a number'],
    [() => [Promise.resolve({})], {}, 'row 1 of the returned array is a Promise'],
    [() => ({ n: [1] }), {}, 'demo.f returned an object of columns'],
    [() => aq.table({ a: [1], b: [1, 2] }), {}, 'column "b" of the returned table does not have 1 value'],
    [(x) => ({ x }), {}, 'there is no "return_keys"'],
    [(x) => ({ x }), { return_keys: ['y'] }, 'returned the table "x", which "return_keys" does not list'],
    [(x) => ({ x }), { return_keys: ['x'] }, 'returned the table "x" more than once'],
    [(x) => ({ x }), { return_keys: ['y', 'x'] }, 'did not return the table "y"'],
    [(x) => ({ x, y: null }), { return_keys: ['x', 'y'] }, 'for the key "y", returned null'],
    [({ a }) => a, { pass_dict_to_fn: true }, 'returned one table, but the keys "a", "b" were expected'],
    [(x) => x, { pass_dict_to_fn: true, batch: true }, 'do not go together'],
    [(x) => x, { pass_key_to_fn: true, key: 'id' }, 'would replace the option "key"'],
    [{ columns: {} }, {}, 'demo.f is an object, not a function'],
  ])('explains a wrong result (%#)', async (fn, options, message) => {
    expect((await problemOf(() => run(fn, options, a(), b()))).message).toContain(message);
  });

  test('loads and writes files', async () => {
    const { modules, folder } = modulesWith({
      'in.txt': 'x y',
      'io.ts': `import { readFile, writeFile } from 'node:fs/promises';
        export const load = async (path, { sep }) => (await readFile(path, 'utf8')).split(sep).map((word) => ({ word }));
        export const sheets = () => ({ two: [{ n: 2 }], one: [{ n: 1 }] });
        export const write = (table, path, { sep }) => writeFile(path, table.array('n').join(sep));`,
    });
    const file = (name) => ({ path: join(folder, name), name, options: { sep: ' ' } });
    const loaded = await (await customLoader(modules, 'io.load')).load(file('in.txt'), 'in');
    expect(await columnsIn(loaded.get('in'))).toEqual({ word: ['x', 'y'] });
    const sheets = await (await customLoader(modules, 'io.sheets', ['one', 'two'])).load(
      file('in.txt'),
      'in',
    );
    expect([...sheets.keys()]).toEqual(['one', 'two']);
    await (await customWriter(modules, 'io.write'))(file('out.txt'), a());
    expect(readFileSync(join(folder, 'out.txt'), 'utf8')).toBe('1 2');
  });
});
