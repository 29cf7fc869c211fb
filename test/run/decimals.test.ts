import { describe, expect, it } from 'vitest';
import { projectWith } from '../support/project.js';

const LONG = '1234567890123456.78';
const NEXT = '1234567890123456.79';
const PRICES = 'id,net,vat,gross\n1,0.10,0.20,0.30\n2,2.675,1,3.675\n3,,0.05,1\n';
const MONEY = { net: 'decimal(12,3)', vat: 'decimal(12,2)', gross: 'decimal(12,3)' };
const BIG = `id,x\n1,${NEXT}\n2,${LONG}\n3,0.10\n4,\n`;

describe.each(['arquero', 'duckdb'])('decimals on %s', (engine) => {
  /** `stage` is YAML, so that its numbers are as written. */
  async function run(csv: string, dtype: object, stage = '', { files = {}, output = 'out.csv' } = {}) {
    const load = JSON.stringify({ path: 'in.csv', dtype });
    const project = projectWith(
      `s:\n  engine: ${engine}\n  load: ${load}\n  write: {path: ${output}}\n  ${stage}`,
      { 'in.csv': csv, ...files },
    );
    await project.run();
    const [header, ...rows] = project.text(output).trim().split('\n');
    const column = (name) => rows.map((row) => row.split(',')[header.split(',').indexOf(name)]);
    return { project, column, warnings: project.warnings.map(({ message }) => message) };
  }
  const big = (stage, more = {}) => run(BIG, { x: 'decimal(18,2)' }, stage, more);
  const deriving = (values) => `transformations: [${JSON.stringify({ id: 'derive', values })}]`;

  it('finds that 0.10 + 0.20 is 0.30', async () => {
    const stage = 'validations: [{id: assert, expr: "d => d.net + d.vat == d.gross", on_failure: drop}]';
    const { column, warnings } = await run(PRICES, MONEY, stage);
    expect(column('id').slice(0, 2)).toEqual(['1', '2']);
    expect(warnings).toEqual([]);
  });

  it.each([
    ['d.net * 3', ['0.3', '8.025', '']],
    ['d.net * d.id + 0.2', ['0.3', '5.55', '']],
    ['d.vat * (1 - 0.07)', ['0.186', '0.93', '0.0465']],
    ['(d.net ?? 0.1) + 0.2', ['0.3', '2.875', '0.3']],
    ['d.net / 4', ['0.025', '0.66875', '']],
    ['d.net == "0.100"', ['true', 'false', '']],
    ['op.includes([0.1, 2.6751], d.net)', ['true', 'false', '']],
    ['"£" + d.vat', ['£0.2', '£1', '£0.05']],
    ['d.vat * 0.000001', ['2e-7', '0.000001', '5e-8']],
  ])('computes %s', async (source, expected) => {
    const { column, warnings } = await run(PRICES, MONEY, deriving({ y: `d => ${source}` }));
    expect(column('y')).toEqual(expected);
    expect(warnings).toEqual([]);
  });

  it('makes a float of a result with too many digits, and of no other', async () => {
    const { column, warnings } = await big(deriving({ over: 'd => d.x * 100', within: 'd => d.x + d.x' }));
    expect(column('over').slice(0, 3).map(Number)).toEqual([Number(NEXT) * 100, Number(LONG) * 100, 10]);
    expect(column('within')).toEqual(['2469135780246913.58', '2469135780246913.56', '0.20', '']);
    expect(warnings).toEqual([expect.stringContaining('d.x * 100 has more digits than decimal(18,2)')]);
  });

  it.each([
    'transformations: [{id: rollup, values: {x: "d => op.sum(d.x)"}}]',
    'transformations: [{id: derive, values: {x: {rolling: "d => op.sum(d.x)"}}}]',
    'transformations: [{id: derive, values: {x: {rolling: "d => op.sum(d.x)", frame: [-1, 0]}}}]',
    'transformations: [{id: filter, criteria: "d => d.x + d.x > 0"}]',
    'transformations: [{id: fillna, value: 0.001}]',
    'transformations: [{id: clip, upper: 0.001}]',
    'transformations: [{id: astype, dtype: {x: float}}, {id: astype, dtype: {x: "decimal(12,2)"}}]',
    'validations: [{id: assert, expr: "d => d.x * d.x > 0", on_failure: drop}]',
  ])('warns, and does not fail, at too many digits in %s', async (stage) => {
    const csv = 'id,x\n1,9000000000000000.00\n2,9000000000000000.00\n3,\n';
    const { column, warnings } = await run(csv, { x: 'decimal(18,2)' }, stage);
    expect(Number(column('x')[0])).toBeGreaterThan(0);
    expect(warnings).toContainEqual(expect.stringContaining('so it becomes a float'));
  });

  it('leaves a decimal as it is where astype names a smaller one', async () => {
    const { column, warnings } = await big('transformations: [{id: astype, dtype: {x: "decimal(12,2)"}}]');
    expect(column('x')).toEqual([NEXT, LONG, '0.10', '']);
    expect(warnings).toEqual([expect.stringContaining('so it stays decimal(18,2)')]);
  });

  it('reads a column that does not fit its dtype as floats, and rounds nothing', async () => {
    const { column, warnings } = await run(PRICES, { net: 'decimal(12,2)', vat: 'float', gross: 'float' });
    expect(column('net')).toEqual(['0.1', '2.675', '']);
    expect(warnings).toEqual([expect.stringContaining('more digits than decimal(12,2) holds')]);
  });

  it.each([
    ['{id: sort_values, by: x}', ['0.10', LONG, NEXT, '']],
    ['{id: drop_duplicates, subset: [x]}', [NEXT, LONG, '0.10', '']],
    [`{id: fillna, value: {x: ${LONG}}}`, [NEXT, LONG, '0.10', LONG]],
    [`{id: replace, to_replace: {x: {${LONG}: 5.5}}}`, [NEXT, '5.50', '0.10', '']],
    [`{id: clip, upper: {x: ${LONG}}, lower: {x: 1}}`, [LONG, LONG, '1.00', '']],
    ['{id: round, decimals: 1}', ['1234567890123456.8', '1234567890123456.8', '0.1', '']],
    ['{id: astype, dtype: {x: str}}', [NEXT, LONG, '0.1', '']],
    ['{id: astype, dtype: {x: str}}, {id: astype, dtype: {x: "decimal(18,2)"}}', [NEXT, LONG, '0.10', '']],
    ['{id: fold, values: [x], as: [key, x]}', [NEXT, LONG, '0.10', '']],
    ['{id: rollup, values: {x: "d => op.min(d.x > 1 ? d.x : null)"}}', [LONG]],
    [
      '{id: derive, values: {k: "\'x\'"}}, {id: pivot, keys: k, values: {v: "d => op.sum(d.x)"}}',
      ['2469135780246913.67'],
    ],
    [`{id: filter, criteria: "d => d.x == ${LONG}"}`, [LONG]],
  ])('keeps 18 digits in %s', async (steps, expected) => {
    const { column, warnings } = await big(`transformations: [${steps}]`);
    expect(column('x')).toEqual(expected);
    expect(warnings).toEqual([]);
  });

  it.each([
    [`{id: in_range, max_value: ${LONG}`, ['2', '3', '4']],
    [`{id: isin, allowed_values: [${LONG}, 0.1, 0.105]`, ['2', '3', '4']],
    [`{id: not_equal_to, value: ${NEXT}`, ['2', '3', '4']],
    ['{id: unique', ['1', '2', '3', '4']],
  ])('tells 18 digits apart in %s}', async (check, kept) => {
    const { column } = await big(`validations: [${check}, column: x, on_failure: drop}]`);
    expect(column('id')).toEqual(kept);
  });

  it.each([
    ['decimal(18,2)', `${LONG}\n0.1`, ['2', '3']],
    ['decimal(18,9)', '0.100\n7', ['3']],
    ['int', '1234567890123457\n123456789012345678', []],
  ])('joins with keys of %s', async (type, keys, matched) => {
    const project = projectWith(
      {
        s: {
          engine,
          load: { path: 'in/*.csv', dtype: { x: 'decimal(18,2)', y: type } },
          transformations: [{ id: 'semijoin', include: 'a', other: 'b', on: ['x', 'y'] }],
          write: { path: 'out/${key}.csv' },
        },
      },
      { 'in/a.csv': BIG, 'in/b.csv': `y\n${keys}\n` },
    );
    await project.run();
    expect(project.text('out/a.csv').match(/^\d/gm) ?? []).toEqual(matched);
  });

  it.each([
    ['t.objects().map((row) => ({ ...row, y: row.x * 2 }))', 'x', [NEXT, LONG, '0.10', '']],
    ['t.objects().slice(1).map(({ id, x }) => ({ id, x })).slice(1)', 'x', ['0.1', '']],
    ['t.derive({ y: (d) => d.x * 2 }).filter((d) => d.id > 1)', 'x', [LONG, '0.10', '']],
    ['t.filter((d) => d.id > 2).derive({ y: (d) => d.x + 0.2 })', 'y', [String(0.1 + 0.2), '0.2']],
  ])('gives floats to %s, and keeps what it leaves alone', async (body, name, expected) => {
    const files = { 'f.js': `export const f = (t) => ${body};` };
    const { column } = await big('transformations: [{id: custom, import_from: f.f}]', { files });
    expect(column(name)).toEqual(expected);
  });

  it('finds the digits of a long decimal that a function copied to another name', async () => {
    const files = { 'f.js': 'export const f = (t) => t.objects().map(({ id, x }) => ({ id, y: x }));' };
    const stage = 'transformations: [{id: custom, import_from: f.f}]';
    const { column } = await run(`id,x\n1,${LONG}\n2,0.10\n`, { x: 'decimal(18,2)' }, stage, { files });
    expect(column('y')).toEqual([LONG, '0.10']);
    expect((await big(stage, { files })).warnings).toEqual([expect.stringContaining('cannot tell')]);
  });

  it('keeps the digits of a column that a function joins from another table', async () => {
    const project = projectWith(
      {
        s: {
          engine,
          load: { path: 'in/*.csv', dtype: { x: 'decimal(18,2)' } },
          transformations: [{ id: 'custom', import_from: 'f.f', pass_dict_to_fn: true, return_keys: ['a'] }],
          write: { path: 'out/${key}.csv' },
        },
      },
      {
        'in/a.csv': 'id\n1\n',
        'in/b.csv': `id,x\n1,${LONG}\n`,
        'f.js': 'export const f = ({ a, b }) => ({ a: a.join(b, "id") });',
      },
    );
    await project.run();
    expect(project.text('out/a.csv')).toBe(`id,x\n1,${LONG}\n`);
  });

  it.each([true, false])('makes decimals by a schema with coerce: %s', async (coerce) => {
    const schema = {
      coerce,
      columns: { a: { dtype: 'Decimal(12, 2)' }, b: { dtype: 'Decimal(precision=18, scale=2)' } },
    };
    const stage = `transformations: [${JSON.stringify({ id: 'derive', values: { y: 'd => d.a * 3' }, input_schema: schema })}]`;
    const { column } = await run('a,b\n0.1,0.2\n', {}, stage);
    expect(column('y')).toEqual(['0.3']);
  });

  it('converts text that a float could not hold', async () => {
    const { column } = await run(BIG, {}, 'transformations: [{id: astype, dtype: {x: "decimal(18,2)"}}]');
    expect(column('x')).toEqual([NEXT, LONG, '0.10', '']);
  });

  it('writes JSON numbers, or text where a reader would round one', async () => {
    const options = { output: 'out.jsonl' };
    expect((await run(PRICES, MONEY, '', options)).project.text('out.jsonl')).toContain(
      '"net":2.675,"vat":1.0',
    );
    expect((await big('', options)).project.text('out.jsonl')).toContain(`"x":"${LONG}"`);
  });
});

describe('== on floats', () => {
  const warningsOf = async (source) => {
    const project = projectWith(
      {
        s: {
          load: { path: 'in.csv', dtype: { a: 'float', b: 'float', n: 'int', m: 'decimal(12,2)' } },
          transformations: [{ id: 'derive', values: { y: `d => ${source}` } }],
          write: { path: 'out.csv' },
        },
      },
      { 'in.csv': 'a,b,n,m\n0.1,0.2,3,0.1\n' },
    );
    await project.run();
    return project.warnings;
  };

  it.each([
    'd.a + d.b == 0.3',
    'd.a != d.b * d.n',
    'd.m / 3 === d.a',
    'd.m + d.a == d.m',
    'op.sum(d.a) == 1',
  ])('warns of %s', async (source) => {
    expect(await warningsOf(source)).toMatchObject([
      { hint: expect.stringMatching(/decimal\(12,2\).*approx_eq/) },
    ]);
  });

  it.each([
    'd.a == d.b',
    '-d.a == d.b',
    'd.a % 1 == 0',
    'd.a + d.b > 0.3',
    'd.a + d.b == null',
    'd.n * 2 == 6',
    'd.m == 0.3 - 0.2',
    'op.round(d.a * 100) / 100 == d.b',
  ])('says nothing of %s', async (source) => {
    expect(await warningsOf(source)).toEqual([]);
  });
});
