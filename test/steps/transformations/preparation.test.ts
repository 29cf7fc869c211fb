// Whole stages. test/interop/preparation.test.ts holds the values equal to those of pandas and scikit-learn.
import { describe, expect, test } from 'vitest';
import { lines } from '../../support/problems.js';
import { projectWith } from '../../support/project.js';

const stageOf = (steps, files, engine = 'arquero') =>
  projectWith(
    `s:
  engine: ${engine}
  load: {path: [${Object.keys(files)}]}
  transformations: [${steps}]
  write: {path: "out/\${key}.csv"}
again:
  engine: ${engine}
  load: {path: a.csv}
  transformations: [${steps}]
  write: {path: a.parquet}
sorted:
  load: {path: a.parquet}
  transformations: [{id: sort_values, by: band}, {id: select, columns: band}]
  write: {path: sorted.csv}
`,
    files,
  );

const AGES = { 'a.csv': 'id,age\n1,70\n2,0\n3,\n4,18\n5,5\n' };
const COUNTS = { 'a.csv': 'n,all\n0,0\n1,8\n7,43\n8,12\n12,43\n13,7\n0,8\n,20\n10,0\n' };
const messages = ({ warnings }) => warnings.map(({ message }) => message).join('\n');

describe.each(['arquero', 'duckdb'])('on %s', (engine) => {
  async function run(steps, files, key = 'a') {
    const project = stageOf(steps, files, engine);
    await project.run();
    return { ...project, rows: project.text(`out/${key}.csv`).trimEnd().split('\n').slice(1) };
  }
  const failure = async (steps, files) => (await stageOf(steps, files, engine).failure()).message;

  test('the labels of cut keep their order, in later steps and in Parquet', async () => {
    const cut =
      '{id: cut, column: age, bins: [0, 18, 65, .inf], right: false, labels: [child, adult, older], as: band}';
    const { rows } = await run(
      `${cut}, {id: filter, criteria: 'd => d.band <= "adult"'}, {id: orderby, keys: band}`,
      AGES,
    );
    expect(rows).toEqual(['2,0,child', '5,5,child', '4,18,adult']);
    const project = stageOf(`{id: dropna}, ${cut}`, AGES, engine);
    await project.run('again');
    await project.run('sorted');
    expect(project.text('sorted.csv')).toBe('band\nchild\nchild\nadult\nolder\n');
  });

  test('cut keeps the spelling of edges and codes, and warns of a value in no bin', async () => {
    const project = await run(
      '{id: cut, column: age, bins: [0.0, 18, 99], as: b}, {id: cut, column: id, bins: [0, 2, 9], labels: [01, 02]}',
      AGES,
    );
    expect(project.rows.slice(0, 3)).toEqual(['01,70,"(18.0, 99.0]"', '01,0,', '02,,']);
    expect(messages(project)).toContain('is in no bin, and gets no label, in 1 row: "0" (a.csv:3)');
  });

  test.each(['cut, bins: 2', 'qcut, q: 2', 'qcut, q: 2, labels: [x, y]'])(
    '%s gives no label where there is no value',
    async (step) => {
      expect((await run(`{id: ${step}, column: age}`, { 'a.csv': 'id,age\n1,\n' })).rows).toEqual(['1,']);
      const project = stageOf(`{id: ${step}, column: age, as: band}`, { 'a.csv': 'id,age\n1,\n' }, engine);
      await project.run('again');
      await project.run('sorted');
      expect(project.text('sorted.csv')).toBe('band\n""\n');
    },
  );

  test('a column that is only split by is loaded, and the sides can be split again', async () => {
    const rows = Array.from({ length: 12 }, (_, row) => `${row},${row % 2}\n`);
    const steps = `{id: train_test_split, test_size: 4, stratify: y}, {id: train_test_split, include: train, test_size: 2, test_key: valid},
      {id: kfold, n_splits: 2, groups: id}, {id: select, columns: fold}`;
    const project = await run(steps, { 'a.csv': `id,y\n${rows.join('')}` }, 'valid');
    expect(project.rows.sort()).toEqual(['0', '1']);
    expect(project.files('out')).toEqual(['test.csv', 'train.csv', 'valid.csv']);
  });

  test('a missing class is named by its line', async () => {
    expect(await failure('{id: kfold, n_splits: 2, groups: age}', AGES)).toContain(
      '1 row: missing (a.csv:4)',
    );
  });

  test('validate names the repeated keys and their lines', async () => {
    const files = { 'a.csv': 'k,y\nA,1\n', 'b.csv': 'k,y\nA,1\nB,1\nC,1\nB,1\nA,1\n' };
    expect(await failure('{id: join_left, other: b, on: [[k, y]], validate: m:1}', files)).toContain(
      'table "b" repeats a key in 4 rows: "A" + "1" (b.csv:2), "A" + "1" (b.csv:6), "B" + "1" (b.csv:3), "B" + "1" (b.csv:5)',
    );
    expect((await run('{id: join, other: b, on: [[k, y]], validate: 1:m}', files)).rows).toHaveLength(2);
  });

  test('astype logs how many values it made missing', async () => {
    const project = await run('{id: astype, dtype: {n: int8}, errors: coerce}', {
      'a.csv': 'id,n\n1,5\n2,x\n3,\n4,300\n5,1.5\n',
    });
    expect(project.rows).toEqual(['1,5', '2,', '3,', '4,', '5,']);
    expect(project.logged.join()).toContain('became int8, which made 3 values missing');
  });

  test.each([
    ['', '0,0, *,10,* *,45,* 10,10,1 10,45,0.2222222222222222 15,*,* 0,10,0 ,20, 10,0,'],
    [
      'rate_per: 100, rate_decimals: 1, redact_with: null',
      '0,0, ,10, ,45, 10,10,100 10,45,22.2 15,, 0,10,0 ,20, 10,0,',
    ],
    [
      'redact_at_most: 9, round_to: 8, redact_zero: true, redact_with: c',
      'c,c,c c,c,c c,40,c c,16,c 16,40,0.4 16,c,c c,c,c ,24, 8,c,c',
    ],
  ])('disclosure_control with {%s}', async (options, expected) => {
    const { rows } = await run(
      `{id: disclosure_control, counts: {type: number}, rates: {share: [n, all]}, ${options}}`,
      COUNTS,
    );
    expect(rows.join(' ')).toBe(expected);
  });

  test.each(['-1', '2.5', 'inf'])('%s is no count', async (value) => {
    expect(await failure('{id: disclosure_control, counts: n}', { 'a.csv': `n\n9\n${value}\n` })).toContain(
      `1 row: "${value}" (a.csv:3)`,
    );
  });

  test('a column that was made from exact counts gets a warning', async () => {
    const project = await run(
      '{id: derive, values: {rest: "d => d.all - d.n"}}, {id: disclosure_control, counts: [n, all]}',
      COUNTS,
    );
    expect(messages(project)).toMatch(/^column "rest" was made from the exact counts[^\n]*$/);
  });
});

test.each([
  ['{id: cut, column: agee, bins: 3}', 'column "agee" is not in table'],
  ['{id: cut, column: age, bins: [0, 5], labels: [a, b]}', '2 labels for 1 bin'],
  ['{id: cut, column: age, bins: [0, x]}', 'all numbers, or all dates'],
  ['{id: qcut, column: age, q: 3, as: b}, {id: derive, values: {c: "d => d.b * 2"}}', 'column "b" is text'],
  ['{id: train_test_split, train_size: 1.0}', 'must be a share below 1'],
  ['{id: train_test_split, stratify: x}', 'column "x" is not in table'],
  ['{id: train_test_split}, {id: select, include: test, columns: x}', 'column "x" is not in table "test"'],
  ['{id: train_test_split, groups: x}', 'column "x" is not in table'],
  ['{id: train_test_split, groups: id, stratify: age}', 'do not go together'],
  ['{id: train_test_split, groups: id, shuffle: false}', '"groups" does not go with'],
  ['{id: kfold, random_state: 1}', 'has no effect without'],
  ['{id: join, other: a, on: "(a, b) => a.id < b.id", validate: "1:1"}', 'needs keys'],
  ['{id: disclosure_control, counts: id, rates: {r: [id, age]}}', 'uses "age", which is not in "counts"'],
  ['{id: disclosure_control, counts: id, rates: {id: [id, id]}}', 'both a count and a rate'],
  ['{id: disclosure_control, counts: id, redact_with: 0}', 'would be read as a count'],
  ['{id: groupby, keys: id}, {id: disclosure_control, counts: id}', 'would keep the old values'],
  ['{id: disclosure_control, counts: id}, {id: disclosure_control, counts: id}', 'column "id" is text'],
])('check finds the mistake in %s', async (steps, message) => {
  expect(lines((await stageOf(steps, AGES).check('s')).errors).join()).toContain(message);
});
