import { expect, test } from 'vitest';
import { isOrdered, withParameters } from '../../../src/formats/databases/sql-text.js';

const POSTGRES = { nestedComments: true };
const bound = (sql, syntax, value = { value: 1, written: '1' }) =>
  withParameters({ sql, parameters: new Map([['x', value]]) }, syntax, (_, id) => `<${id}>`);

test.each([
  ["':y' || 'it''s :y' || '\\'", POSTGRES],
  ["E'\\' :y' || e'a''\\' :y'", POSTGRES],
  ['"a:y" + "a"":y"', POSTGRES],
  ["$$ :y $$ || $a$ $$ :y ' $a$ || a$b$c", POSTGRES],
  ["/* :y /* ' */ :y */ 1 -- :y '\n", POSTGRES],
  ['a::y + b[1:y] + c[f(1):y] + f(a := 1)', POSTGRES],
  ["'\\' :y' + \"\\\" :y\" + `:y` # :y '\n", { backslashes: true, hashComments: true }],
  ["[it's :y]]] /* /* */", { brackets: true }],
])('%s has no parameter', (text, syntax) => {
  expect(bound(`SELECT :x::int, ${text}, (:x);`, syntax)).toBe(`SELECT <x>::int, ${text}, (<x>);`);
});

test('a list after IN is a parameter for each value', () => {
  expect(bound('a in :x OR b IN ( :x ) OR c = ANY(:x)', POSTGRES, [{}, {}])).toBe(
    'a in (<x[0]>, <x[1]>) OR b IN ( <x[0]>, <x[1]> ) OR c = ANY(<x>)',
  );
  expect(() => bound('a IN :x', POSTGRES, [])).toThrow('empty list');
});

test.each([
  ['SELECT a FROM t order\n/* why */ by a;', true],
  ['(SELECT a FROM t ORDER BY a);', true],
  ['(SELECT 1) UNION (SELECT 2) ORDER BY 1', true],
  ['(SELECT 1 ORDER BY 1) UNION (SELECT 2)', false],
  ['WITH s AS (SELECT a FROM t ORDER BY a) SELECT rank() OVER (ORDER BY a) FROM s', false],
  ["SELECT 'ORDER BY' -- ORDER BY a", false],
])('%s is ordered: %s', (sql, expected) => {
  expect(isOrdered(sql, POSTGRES)).toBe(expected);
});
