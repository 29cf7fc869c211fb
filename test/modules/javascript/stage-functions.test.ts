import { expect, test } from 'vitest';
import { stagerun } from '../../support/cli.js';
import { folderWith, textIn } from '../../support/folder.js';

function run(body: string) {
  const folder = folderWith({
    'a.csv': 'x,day\n1.26,2024-01-31\n2.5,2024-02-29\n',
    'mine.ts': `import { addFunction, escape, op } from 'arquero';\nexport const step = (t) => ${body};`,
    'params.yaml':
      's: {load: {path: a.csv}, transformations: [{id: custom, import_from: mine.step}], write: {path: b.csv}}',
  });
  return { folder, ...stagerun(folder, ['run', 's']) };
}

test.each([
  ['t.derive({ v: (d) => op.age(d.day, d.day) })', 'op.age'],
  ['t.derive({ v: escape((d) => op.iso_week(d.day)) })', 'op.iso_week'],
])('%s fails, and says where the function works', (body, name) => {
  const { status, stderr } = run(body);
  expect(status).not.toBe(0);
  expect(stderr).toContain(`${name} is for expressions in params.yaml`);
  expect(stderr).toContain('mine.ts:2');
});

test("a user's own op.age works, and so does op.round as a callback", () => {
  const { folder } = run(
    "(addFunction('age', (x) => x * 2), t.assign({ r: Array.from(t.array('x'), op.round) }).derive({ v: (d) => op.round(op.age(d.x)) }).select('r', 'v'))",
  );
  expect(textIn(folder, 'b.csv')).toBe('r,v\n1,3\n3,5\n');
});

test.each(['(d) => op.round(d.x, 1)', 'escape((d) => op.round(d.x, 1))'])('%s keeps its digits', (value) => {
  expect(textIn(run(`t.derive({ v: ${value} }).select('v')`).folder, 'b.csv')).toBe('v\n1.3\n2.5\n');
});
