import { describe, expect, test } from 'vitest';
import { projectWith } from '../../support/project.js';

const WORDS = String.raw`^(\w+\s?)*$`;
const BAD = `${'a'.repeat(39)}!`;
const FILES = { 'notes.csv': `note\ntwo words\n${BAD}\n` };

describe.each(['arquero', 'duckdb'])('on %s', (engine) => {
  const projectOf = (stage, files = FILES) =>
    projectWith(
      { s: { engine, load: { path: Object.keys(files) }, write: { path: 'out.csv' }, ...stage } },
      files,
    );
  async function written(stage, files) {
    const project = projectOf(stage, files);
    await project.run();
    return project.text('out.csv');
  }

  test.each([
    { id: 'str_matches', column: 'note', pattern: WORDS },
    { id: 'str_contains', column: 'note', pattern: String.raw`\b(\w+\s?)+$` },
    { id: 'validate_schema', schema: { columns: { note: { checks: { str_matches: WORDS } } } } },
    { id: 'validate_json_schema', schema: { properties: { note: { pattern: WORDS } } } },
    { id: 'assert', expr: `d => op.match(d.note, /${WORDS}/) != null` },
  ])('$id ends on a pattern that backtracks', async (check) => {
    expect(await written({ validations: [{ ...check, on_failure: 'drop' }] })).toBe('note\ntwo words\n');
  });

  test('expressions and replace end too', async () => {
    const values = {
      group: `d => op.match(d.note, /${WORDS}/, 1)`,
      text: `d => op.join(op.match(d.note, ${JSON.stringify(WORDS)}), '+')`,
      replaced: `d => op.replace(d.note, /${WORDS}/, '<$1>')`,
      parts: `d => op.length(op.split(d.note, /${WORDS}/))`,
    };
    const transformations = [
      { id: 'derive', values },
      { id: 'replace', regex: { note: WORDS }, value: String.raw`[\1]` },
    ];
    expect(await written({ transformations })).toBe(
      `note,group,text,replaced,parts\n[words],words,two words+words,<words>,3\n${BAD},,,${BAD},1\n`,
    );
  });

  test('a pattern whose time grows as a power of the length ends', async () => {
    const validations = [{ id: 'str_contains', column: 'note', pattern: 'a*a*a*b', on_failure: 'drop' }];
    expect(await written({ validations }, { 'notes.csv': `note\nab\n${'a'.repeat(20_000)}\n` })).toBe(
      'note\nab\n',
    );
  });

  test('patterns for names of columns, tables and files end', async () => {
    const long = `${'a'.repeat(60)}-`;
    const stage = {
      load: { path: [`${long}.csv`, 'b.csv'], key_map: { [`${'*a'.repeat(20)}*c`]: 'none' } },
      transformations: [{ id: 'select', include: WORDS, columns: [{ matches: WORDS }] }],
      validations: [{ id: 'validate_schema', schema: { columns: { [WORDS]: { regex: true } } } }],
      write: { path: 'out.csv', include: 'b' },
    };
    expect(await written(stage, { [`${long}.csv`]: `x,${BAD}\n1,2\n`, 'b.csv': `x,${BAD}\n1,2\n` })).toBe(
      'x\n1\n',
    );
  });

  test('one that only backtracking can run is stopped, and named as it was written', async () => {
    const pattern = String.raw`(?!x)(\w+\s?)*$`;
    const project = projectOf({ validations: [{ id: 'str_matches', column: 'note', pattern }] });
    const { message } = await project.failure();
    expect(message).toContain(`the pattern /${pattern}/ was stopped after 5 seconds on one value`);
    expect(message).not.toContain(BAD);
  }, 30_000);
});
