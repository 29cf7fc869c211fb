import type {
  CallExpression,
  MemberExpression,
  Node,
  ObjectExpression,
  Pattern,
  PrivateIdentifier,
  SpreadElement,
  Statement,
  Super,
  Expression as Syntax,
} from 'acorn';
import { configurationError, type StagerunError } from '../../../errors.js';
import { wholeNumber } from '../cast.js';
import { EXACT_DIGITS } from '../decimal.js';
import { byType, call, column, type Expression, literal } from '../tree.js';
import { wrongType } from '../type-errors.js';
import { isNested, isTemporal } from '../types.js';
import { noteWritten } from '../written.js';
import { foldConstants } from './constants.js';
import { comparisonHint, methodHint } from './foreign-syntax.js';
import { MisleadingParts, type Part } from './misleading.js';
import { applyOperation } from './operations.js';
import { binaryOperators, conditional, script, unaryOperators } from './operators.js';

/** Gives the column that `row.NAME` means. An expression over two tables has two rows. */
export type Row = (name: string) => Expression;
type Bindings = ReadonlyMap<string, Row | Expression>;
type AnySyntax = Syntax | Super | SpreadElement | PrivateIdentifier;

const { E, LN2, LN10, LOG2E, LOG10E, PI, SQRT1_2, SQRT2 } = Math;
const CONSTANTS = new Map(
  Object.entries({ E, LN2, LN10, LOG2E, LOG10E, PI, SQRT1_2, SQRT2, Infinity, NaN: null, undefined: null }),
);
const MATH_NAMES = new Map([
  ['min', 'least'],
  ['max', 'greatest'],
]);
const PARTS_OF_DATES = 'for a part of a date, write op.year(d.day), op.month_number(d.day) or op.date(d.day)';

/** Turns JavaScript's syntax tree into ours. */
export class Translator {
  private readonly parts = new Map<Node, Part>();
  private readonly misleading = new MisleadingParts();

  constructor(private readonly source: string) {}

  translateFunction(syntax: Syntax, rows: readonly Row[]): Expression {
    const bindings = new Map<string, Row | Expression>();
    if (syntax.type !== 'ArrowFunctionExpression' && syntax.type !== 'FunctionExpression') {
      return this.translate(syntax, bindings.set('d', rows[0] ?? column));
    }
    for (const [index, row] of rows.entries()) {
      const parameter = syntax.params[index];
      if (parameter) this.bind(parameter, row, bindings);
    }
    const { body } = syntax;
    return body.type === 'BlockStatement'
      ? this.translateBlock(body.body, bindings)
      : this.translate(body, bindings);
  }

  private bind(pattern: Pattern, value: Row | Expression, bindings: Map<string, Row | Expression>): void {
    if (pattern.type === 'Identifier') {
      // Blocks are flattened, so an inner name would outlive its block.
      if (bindings.has(pattern.name))
        throw configurationError(`an expression declares "${pattern.name}" twice`, {
          hint: 'choose another name',
        });
      bindings.set(pattern.name, value);
      return;
    }
    if (pattern.type !== 'ObjectPattern' || typeof value !== 'function') throw this.unsupported(pattern);
    for (const property of pattern.properties) {
      if (property.type !== 'Property') throw this.unsupported(property);
      this.bind(property.value, value(this.nameOf(property.key, property.computed)), bindings);
    }
  }

  private translateBlock([statement, ...rest]: readonly Statement[], outer: Bindings): Expression {
    if (!statement)
      throw configurationError('the expression can end without a "return"', {
        hint: 'return null for a missing value',
      });
    const bindings = new Map(outer);
    switch (statement.type) {
      case 'ReturnStatement':
        return statement.argument ? this.translate(statement.argument, bindings) : literal(null);
      case 'BlockStatement':
        return this.translateBlock([...statement.body, ...rest], bindings);
      case 'VariableDeclaration':
        for (const { id, init } of statement.declarations) {
          if (!init) throw this.unsupported(statement);
          this.bind(id, this.rowOf(init, bindings) ?? this.translate(init, bindings), bindings);
        }
        return this.translateBlock(rest, bindings);
      case 'IfStatement':
        return noteWritten(
          conditional(
            this.translate(statement.test, bindings),
            this.translateBlock([statement.consequent, ...rest], bindings),
            this.translateBlock(statement.alternate ? [statement.alternate, ...rest] : rest, bindings),
          ),
          { name: 'if', text: this.textOf(statement) },
        );
      default:
        throw this.unsupported(statement);
    }
  }

  private translate(syntax: AnySyntax, bindings: Bindings): Expression {
    const part = this.translatePart(syntax, bindings);
    const whole = { value: part, text: this.textOf(syntax), start: syntax.start };
    this.parts.set(syntax, whole);
    const applied = part.kind === 'column' || part.kind === 'literal' ? undefined : this.applied(syntax);
    if (!applied) return part;
    const { written, name = written } = applied;
    const operands = applied.operands.flatMap((operand) => this.parts.get(operand) ?? []);
    this.misleading.watch(name, whole, operands);
    const constant = foldConstants(
      name,
      operands.map(({ value }) => value),
    );
    return noteWritten(part, { name: written, text: whole.text, constant });
  }

  /** The function or operator that a part applies. `name` is arquero's, where that is not what was written. */
  private applied(
    syntax: AnySyntax,
  ): { written: string; name?: string; operands: readonly Node[] } | undefined {
    switch (syntax.type) {
      case 'CallExpression':
        return {
          written: this.textOf(syntax.callee),
          name: this.operationOf(syntax),
          operands: syntax.arguments,
        };
      case 'BinaryExpression':
      case 'LogicalExpression':
        return { written: syntax.operator, operands: [syntax.left, syntax.right] };
      case 'UnaryExpression':
        return { written: syntax.operator, operands: [syntax.argument] };
      case 'ConditionalExpression':
        return { written: '? :', operands: [] };
      case 'MemberExpression':
        return { written: this.textOf(syntax), operands: [] };
      default:
        return undefined;
    }
  }

  private translatePart(syntax: AnySyntax, bindings: Bindings): Expression {
    const inner = (part: AnySyntax | null): Expression =>
      part ? this.translate(part, bindings) : literal(null);
    switch (syntax.type) {
      case 'ParenthesizedExpression':
      case 'ChainExpression':
        return inner(syntax.expression);
      case 'Literal':
        if (syntax.regex?.flags.includes('y'))
          throw this.unsupported(syntax, 'in place of the flag y, start with ^');
        if (typeof syntax.value !== 'number' && typeof syntax.value !== 'bigint')
          return literal(syntax.value ?? null);
        return this.translateNumber(syntax, syntax.value);
      case 'Identifier':
        return this.translateName(syntax.name, bindings);
      case 'MemberExpression':
        return this.translateMember(syntax, bindings);
      case 'CallExpression': {
        // To JavaScript, a last argument of `undefined` is none.
        const count = syntax.arguments.findLastIndex((argument) => this.textOf(argument) !== 'undefined') + 1;
        const args = syntax.arguments.slice(0, count).map(inner);
        const name = this.operationOf(syntax);
        const [[value, , ...rest], codes] = [args, syntax.arguments[1]];
        if (
          name !== 'recode' ||
          !value ||
          codes?.type !== 'ObjectExpression' ||
          !codes.properties.some((each) => this.spellingOf(each))
        )
          return applyOperation(name, args);
        const asWritten = [value, this.translateObject(codes, inner, true), ...rest];
        return byType([value], ({ type }) => applyOperation(name, type === 'string' ? asWritten : args));
      }
      case 'ConditionalExpression':
        return conditional(inner(syntax.test), inner(syntax.consequent), inner(syntax.alternate));
      case 'BinaryExpression':
      case 'LogicalExpression': {
        const hint = syntax.type === 'BinaryExpression' && comparisonHint(syntax);
        if (hint) throw this.unsupported(syntax, hint);
        return (
          binaryOperators[syntax.operator]?.(inner(syntax.left), inner(syntax.right)) ?? this.refuse(syntax)
        );
      }
      case 'UnaryExpression':
        if (syntax.operator === '~') throw this.unsupported(syntax, 'for "not", write !');
        return unaryOperators[syntax.operator]?.(inner(syntax.argument)) ?? this.refuse(syntax);
      case 'TemplateLiteral':
        return call(
          'concat',
          ...syntax.quasis.flatMap(({ value, tail }, index) =>
            tail ? [value.cooked ?? ''] : [value.cooked ?? '', inner(syntax.expressions[index] ?? null)],
          ),
        );
      case 'ArrayExpression':
        return script('[]', 'list', syntax.elements.map(inner));
      case 'ObjectExpression':
        return this.translateObject(syntax, inner);
      case 'AssignmentExpression':
        throw this.unsupported(syntax, 'to compare, write ==');
      case 'NewExpression':
        throw this.unsupported(syntax, 'write a date as text, such as d.day >= "2024-01-31"');
      default:
        throw this.unsupported(syntax);
    }
  }

  /** Keys that are compared with text are as written. */
  private translateObject(
    { properties }: ObjectExpression,
    inner: (part: AnySyntax) => Expression,
    meetsText = false,
  ): Expression {
    const parts = properties.flatMap((property) => {
      if (property.type !== 'Property') return this.refuse(property);
      const key = (meetsText && this.spellingOf(property)) || this.nameOf(property.key, property.computed);
      return [key, inner(property.value)];
    });
    return script('{}', 'struct', parts);
  }

  /** The text of a key such as `250.10`, which JavaScript spells otherwise. */
  private spellingOf(property: ObjectExpression['properties'][number]): string | undefined {
    if (
      property.type !== 'Property' ||
      property.key.type !== 'Literal' ||
      typeof property.key.value !== 'number'
    )
      return undefined;
    const written = this.textOf(property.key);
    return written === this.nameOf(property.key, false) ? undefined : written;
  }

  private translateNumber(syntax: Node, value: number | bigint): Expression {
    const written = this.textOf(syntax).replace(/_|n$/g, '');
    const date = /^\d{4}-\d\d-\d\d\b/.exec(this.source.slice(syntax.start - 1))?.[0];
    if (date) throw this.unsupported(syntax, `put the date in quotes: "${date}"`);
    if (/^0\d/.test(written))
      throw this.unsupported(syntax, `a code with a leading zero is text: "${written}"`);
    const whole = /^\d+$/.test(written) ? wholeNumber(BigInt(written)) : null;
    if (whole !== null) return literal(whole);
    return { ...literal(Number(value), 'float'), ...(written.length > EXACT_DIGITS && { digits: written }) };
  }

  private translateName(name: string, bindings: Bindings): Expression {
    const bound = bindings.get(name);
    if (typeof bound === 'object') return bound;
    const constant = CONSTANTS.get(name);
    if (!bound && constant !== undefined) return literal(constant);
    const row = [...bindings].find(([, value]) => typeof value === 'function')?.[0] ?? 'd';
    if (bound)
      throw configurationError(`"${name}" is a whole row`, { hint: `name a column, as in ${name}.age` });
    const spelling = new Map(
      Object.entries({
        True: 'true',
        False: 'false',
        None: 'null',
        $: '${name} for a parameter',
        df: `${row} in place of df`,
      }),
    ).get(name);
    throw configurationError(`unknown name "${name}" in an expression`, {
      mention: name,
      hint: spelling
        ? `write ${spelling}`
        : `write ${row}.${name} for the column, or "${name}" in quotes for text`,
    });
  }

  private translateMember({ object, property, computed }: MemberExpression, bindings: Bindings): Expression {
    const row = this.rowOf(object, bindings);
    if (row) return row(this.nameOf(property, computed));
    if (this.textOf(object) === 'Math') return this.translateName(this.nameOf(property, computed), new Map());
    const value = this.translate(object, bindings);
    return memberOf(value, computed ? this.translate(property, bindings) : literal(this.textOf(property)));
  }

  private operationOf({ callee, arguments: written }: CallExpression): string {
    if (callee.type === 'Identifier') return callee.name;
    if (callee.type !== 'MemberExpression') throw this.unsupported(callee);
    const owner = this.textOf(callee.object);
    const name = this.nameOf(callee.property, callee.computed);
    if (owner === 'Math') return MATH_NAMES.get(name) ?? name;
    if (owner === 'op' || owner === 'aq.op') return name;
    throw configurationError(`an expression cannot call the method .${name}()`, {
      mention: name,
      hint: methodHint(
        owner,
        name,
        written.map((argument) => this.textOf(argument)),
      ),
    });
  }

  private rowOf(syntax: AnySyntax, bindings: Bindings): Row | undefined {
    const bound = syntax.type === 'Identifier' ? bindings.get(syntax.name) : undefined;
    return typeof bound === 'function' ? bound : undefined;
  }

  private nameOf(key: AnySyntax, computed: boolean): string {
    if (key.type === 'Identifier' && !computed) return key.name;
    const digits = this.textOf(key).replaceAll('_', '');
    // As a float, a long code would be rounded.
    if (/^[1-9]\d*$/.test(digits)) return digits;
    if (key.type === 'Literal') return String(key.value);
    throw this.unsupported(key, 'write the name in quotes, as in d["ward name"]');
  }

  /** Positions are one further on, for the bracket that `parseSyntax` adds. */
  private textOf({ start, end }: Node): string {
    return this.source.slice(start - 1, end - 1);
  }

  private unsupported(syntax: Node, hint = 'a custom step can run any JavaScript'): StagerunError {
    return configurationError(`an expression cannot hold ${JSON.stringify(this.textOf(syntax))}`, { hint });
  }

  private refuse(syntax: Node): never {
    throw this.unsupported(syntax);
  }
}

/** A field of a struct, an item of a list, or a length. */
function memberOf(value: Expression, member: Expression): Expression {
  return byType([value, member], (typed, key) => {
    const isIndex = key.kind !== 'literal' || typeof key.value === 'number';
    if (!isIndex && key.value === 'length' && typed.type !== 'struct' && typed.type !== 'unknown')
      return applyOperation('length', [typed]);
    if (
      isNested(typed.type) ||
      typed.type === 'unknown' ||
      typed.type === 'empty' ||
      (typed.type === 'string' && isIndex)
    )
      return call('script', '.', typed, key);
    throw wrongType(typed, 'struct', isTemporal(typed.type) ? PARTS_OF_DATES : undefined);
  });
}
