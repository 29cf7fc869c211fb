import { expect, test } from 'vitest';
import { cellText, jsonText } from '../../../src/frame/expression/cast.js';
import { EXAMPLE_ROWS, functionReference } from '../../../src/frame/expression/reference/reference.js';
import { operations } from '../../../src/frame/expression/syntax/operations.js';
import { parseExpression } from '../../../src/frame/expression/syntax/parse.js';
import { isTemporal } from '../../../src/frame/expression/types.js';
import { cellsOf } from '../../../src/frame/table/vector.js';
import { escapePattern } from '../../../src/yaml/escape-pattern.js';
import { onEachEngine } from '../../support/tables.js';

const sections = functionReference();

onEachEngine('the examples in the reference of functions', (frameOf) => {
  test.each(sections)('$title', async ({ entries }) => {
    const examples = entries.map(({ name, example }) => [name, parseExpression(example)]);
    const { columns } = await frameOf(EXAMPLE_ROWS).select(examples).collect();
    for (const [index, { example, result }] of entries.entries()) {
      const { type, vector } = columns[index];
      const texts = cellsOf(vector).map((cell) => (isTemporal(type) ? cellText(cell, type) : jsonText(cell)));
      const shown = new Set(texts).size === 1 ? texts[0] : texts.join(', ');
      expect.soft(shown, example).toMatch(RegExp(`^${escapePattern(result).replaceAll('…', '\\d+')}$`));
    }
  });
});

test('each function is there once, with the arguments of its declaration', () => {
  const entries = sections.flatMap((section) => section.entries);
  expect(entries.map(({ name }) => name).sort()).toEqual([...operations.keys()].sort());
  expect(entries.map(({ usage }) => usage)).toEqual(
    expect.arrayContaining(['op.count()', 'op.round(x, [digits])', 'op.least(value, …)']),
  );
});

test.each([
  ['op.fresh has no description', [...operations, ['fresh', operations.get('age')]]],
  ['op.age is described, but does not exist', [...operations].filter(([name]) => name !== 'age')],
  ['op.age is described with the wrong number', [...operations, ['age', operations.get('abs')]]],
])('it cannot be made where %s', (message, declared) => {
  expect(() => functionReference(new Map(declared))).toThrow(message);
});
