// Recognises the syntax of Python, pandas or R in an expression, and says what to write instead.
import {
  type BinaryExpression,
  type Comment,
  type PrivateIdentifier,
  parseExpressionAt,
  type Expression as Syntax,
} from 'acorn';
import { configurationError } from '../../../errors.js';
import { NO_SUCH_OPERATION, nearestOperation } from './operations.js';

const MISSING = (value: string) => `${value} == null`;
const PRESENT = (value: string) => `${value} != null`;

/** The methods that no op function stands for, or one that takes its arguments in another order. */
const METHODS = new Map<string, (value: string, args: readonly string[]) => string>([
  ['isna', MISSING],
  ['isnull', MISSING],
  ['notna', PRESENT],
  ['notnull', PRESENT],
  ['fillna', (value, [fill = '0']) => `${value} ?? ${fill}`],
  ['isin', (value, [list = '[…]']) => `op.includes(${list}, ${value})`],
  ['between', (value, [low = '…', high = '…']) => `${value} >= ${low} && ${value} <= ${high}`],
]);

const ORDERINGS = ['<', '<=', '>', '>='];

/** `owner` and `args` are as they were written. */
export function methodHint(owner: string, name: string, args: readonly string[]): string {
  const value = owner.replace(/(?<=[\w\])]\.\w+|\])\.(?:str|dt)$/, '');
  const spelling = METHODS.get(name)?.(value, args);
  if (spelling) return `write ${spelling}`;
  const match = nearestOperation(name);
  if (!match) return NO_SUCH_OPERATION;
  const isLibrary = ['np', 'numpy', 'math', 'pd'].includes(owner);
  return `write op.${match}(${isLibrary ? args.join(', ') : `${value}${args.length > 0 ? ', …' : ''}`})`;
}

/** For a text that is not JavaScript. */
export function syntaxHint(source: string): string {
  if (/[\w)\]]\s*\/\/\s*[\w(].*[)}\]]/.test(source)) return FLOOR_DIVISION;
  if (/\bis (?:not )?None\b/.test(source))
    return 'test for a missing value with d.age == null or d.age != null';
  if (/\bif\b(?!\s*\().*\belse\b/.test(source)) return 'write a choice as d.age >= 18 ? "adult" : "child"';
  const python = /\b(and|or|not|lambda)\b/.test(source) ? ', with &&, || and !' : '';
  return `write it in JavaScript${python}, such as d => d.age >= 18 && d["ward name"] == "A"`;
}

const FLOOR_DIVISION = '// starts a comment; to divide and round down, write op.floor(d.age / 10)';

/** To JavaScript, `d.age // 10` is the age and a comment. Prose, as in `// 18 and over`, is no expression. */
export function rejectFloorDivision(source: string, comments: readonly Comment[]): void {
  for (const { type, value, start } of comments) {
    const divisor = value.replace(/\/\/.*|#.*/, '').replace(/[\s;,]+$/, '');
    const followsValue = /[\w)\]][ \t]*$/.test(source.slice(0, start));
    // A word that the expression does not declare is a real comment, such as a unit.
    const word = /^\s*\(?([a-z]\w*)/i.exec(divisor)?.[1];
    const isKnown = word === undefined || ['d', 'op', 'Math'].includes(word) || declares(source, word);
    if (type === 'Line' && followsValue && isKnown && isExpression(divisor))
      throw configurationError(`"//${divisor}" is read as a comment`, {
        mention: '//',
        hint: FLOOR_DIVISION,
      });
  }
}

function declares(source: string, name: string): boolean {
  return RegExp(`\\b(?:const|let|var) ${name}\\b|\\b${name}\\b[\\w\\s,})]*=>`).test(source);
}

function isExpression(text: string): boolean {
  try {
    const { end } = parseExpressionAt(text, 0, { ecmaVersion: 2022, preserveParens: true });
    return end === text.length;
  } catch {
    return false;
  }
}

/** The hint for a comparison that is valid JavaScript, but does not mean what it seems to. */
export function comparisonHint({ operator, left, right }: BinaryExpression): string | undefined {
  if (operator === 'in') return 'write op.includes(["A", "B"], d.ward)';
  if (ORDERINGS.includes(operator) && left.type === 'BinaryExpression' && ORDERINGS.includes(left.operator))
    return 'compare twice, as in d.age >= 18 && d.age < 65';
  if (/^[=!]==?$/.test(operator) && [left, right].some(isChoiceOfConstants))
    return 'only the first value would be compared; write op.includes(["A", "B"], d.ward)';
  return undefined;
}

function isChoiceOfConstants(syntax: Syntax | PrivateIdentifier): boolean {
  if (syntax.type === 'ParenthesizedExpression') return isChoiceOfConstants(syntax.expression);
  if (syntax.type !== 'LogicalExpression' || syntax.operator !== '||') return false;
  return (
    syntax.right.type === 'Literal' && (syntax.left.type === 'Literal' || isChoiceOfConstants(syntax.left))
  );
}
