import { type Comment, parseExpressionAt, type Expression as Syntax } from 'acorn';
import { configurationError, messageOf, restated, type StagerunError } from '../../../errors.js';
import { column, type Expression } from '../tree.js';
import { rejectFloorDivision, syntaxHint } from './foreign-syntax.js';
import { conditionOf } from './operators.js';
import { type Row, Translator } from './translator.js';

export type { Row };

/** Parses an expression in arquero's syntax: `d => d.age >= 18`, `({age}) => age >= 18` or `d.age >= 18`. */
export function parseExpression(source: string, rows: readonly Row[] = [column]): Expression {
  try {
    return new Translator(source).translateFunction(parseSyntax(source), rows);
  } catch (error) {
    const firstLine = source.trim().split('\n')[0];
    throw restated(error, (problem) => ({ mention: firstLine, ...problem }));
  }
}

/** For an expression that is to be true or false. */
export function parseCondition(source: string): Expression {
  const expression = parseExpression(source);
  return conditionOf(expression) ?? expression;
}

/** The sides of each `==` that must hold for the whole of a valid expression to be true. */
export function parseEqualities(source: string, rows: readonly Row[]): [Expression, Expression][] {
  const syntax = parseSyntax(source);
  if (syntax.type !== 'ArrowFunctionExpression' || syntax.body.type === 'BlockStatement') return [];
  const translate = (body: Syntax): Expression =>
    new Translator(source).translateFunction({ ...syntax, body }, rows);
  return conditionsIn(syntax.body).flatMap((body) => {
    const condition = translate(body);
    const [a, b] = condition.kind === 'call' && condition.name === 'equal' ? condition.args : [];
    return a && b ? [[a, b]] : [];
  });
}

function conditionsIn(syntax: Syntax): Syntax[] {
  if (syntax.type === 'ParenthesizedExpression') return conditionsIn(syntax.expression);
  const isBoth = syntax.type === 'LogicalExpression' && syntax.operator === '&&';
  return isBoth ? [syntax.left, syntax.right].flatMap(conditionsIn) : [syntax];
}

function parseSyntax(source: string): Syntax {
  // The brackets make text after the expression an error.
  const bracketed = `(${source}\n)`;
  const comments: Comment[] = [];
  let syntax: Syntax;
  try {
    syntax = parseExpressionAt(bracketed, 0, {
      ecmaVersion: 2022,
      preserveParens: true,
      onComment: comments,
    });
  } catch (error) {
    throw unreadable(
      source,
      messageOf(error)
        .replace(/ \(\d+:\d+\)$/, '')
        .toLowerCase(),
    );
  }
  if (syntax.type !== 'ParenthesizedExpression' || syntax.end !== bracketed.length)
    throw unreadable(source, 'a bracket is closed twice');
  rejectFloorDivision(bracketed, comments);
  return syntax.expression;
}

function unreadable(source: string, cause: string): StagerunError {
  return configurationError(`cannot read the expression ${JSON.stringify(source)}: ${cause}`, {
    hint: syntaxHint(source),
  });
}
