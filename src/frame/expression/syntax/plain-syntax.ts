// Reads the short expressions that most stages hold. acorn takes longer to load and warm up than fifty stages take to
// read. This gives up at anything else, a mistake included, and a property test holds it equal to acorn.
import type { Identifier, Expression as Syntax } from 'acorn';

const MAX_LENGTH = 500;
const TOKENS = /\d+\.\w*|\w+|"[^"\\\n\r]*"|'[^'\\\n\r]*'|[!=]==?|[<>]=|=>|&&|\|\||--|[^ \n]/g;
const NUMBER = /^(?:0|[1-9]\d*)(?:\.\d+)?$/;
/** None of these is a keyword. */
const VARIABLE = /^(?:[a-z]|op|row|Math)$/;
const WORDS = new Map([
  ['true', true],
  ['false', false],
  ['null', null],
]);

/** From the loosest to the tightest. */
const LEVELS = [
  ['||'],
  ['&&'],
  ['==', '!=', '===', '!=='],
  ['<', '<=', '>', '>='],
  ['+', '-'],
  ['*', '/', '%'],
] as const;
const OPERATORS = new Map<string, { operator: (typeof LEVELS)[number][number]; level: number }>();
LEVELS.forEach((operators, level) => {
  for (const operator of operators) OPERATORS.set(operator, { operator, level });
});

class NotPlain extends Error {}

/** As acorn reads `(${source})`, without those brackets. Undefined if that needs acorn. */
export function readPlain(source: string): Syntax | undefined {
  if (source.length > MAX_LENGTH) return undefined;
  try {
    return new PlainReader(source).whole();
  } catch (error) {
    if (error instanceof NotPlain) return undefined;
    throw error;
  }
}

class PlainReader {
  /** The token that comes next. It is empty at the end. */
  private next = '';
  private nextStart = 0;
  /** Where the last token ended. */
  private end = 0;

  constructor(private readonly source: string) {
    this.take();
  }

  whole(): Syntax {
    const first = this.conditional();
    const isArrow = first.type === 'Identifier' && !this.source.slice(0, this.nextStart).includes('\n');
    const syntax = isArrow && this.takes('=>') ? this.arrow(first) : first;
    if (this.next !== '') throw new NotPlain();
    return syntax;
  }

  private arrow(parameter: Identifier): Syntax {
    const body = this.conditional();
    return {
      type: 'ArrowFunctionExpression',
      start: parameter.start,
      end: this.end,
      id: null,
      expression: true,
      generator: false,
      async: false,
      params: [parameter],
      body,
    };
  }

  private conditional(): Syntax {
    const test = this.binary(0);
    if (!this.takes('?')) return test;
    const consequent = this.closedBy(':');
    const alternate = this.conditional();
    return { type: 'ConditionalExpression', start: test.start, end: this.end, test, consequent, alternate };
  }

  private binary(loosest: number): Syntax {
    let left = this.unary();
    for (
      let found = OPERATORS.get(this.next);
      found && found.level >= loosest;
      found = OPERATORS.get(this.next)
    ) {
      const { operator, level } = found;
      this.take();
      const { start } = left;
      const right = this.binary(level + 1);
      left =
        operator === '&&' || operator === '||'
          ? { type: 'LogicalExpression', start, end: this.end, left, operator, right }
          : { type: 'BinaryExpression', start, end: this.end, left, operator, right };
    }
    return left;
  }

  private unary(): Syntax {
    const { next: operator, nextStart: start } = this;
    if (operator !== '!' && operator !== '-') return this.withMembers(this.atom());
    this.take();
    const argument = this.unary();
    return { type: 'UnaryExpression', start, end: this.end, operator, prefix: true, argument };
  }

  private withMembers(object: Syntax): Syntax {
    const { start } = object;
    if (this.takes('(')) {
      const args: Syntax[] = [];
      while (!this.takes(')')) {
        if (args.length > 0 && !this.takes(',')) throw new NotPlain();
        args.push(this.conditional());
      }
      return this.withMembers({
        type: 'CallExpression',
        start,
        end: this.end,
        callee: object,
        arguments: args,
        optional: false,
      });
    }
    const computed = this.takes('[');
    if (!computed && !this.takes('.')) return object;
    const property = computed ? this.closedBy(']') : this.name(/^[A-Za-z_]/);
    return this.withMembers({
      type: 'MemberExpression',
      start,
      end: this.end,
      object,
      property,
      computed,
      optional: false,
    });
  }

  private atom(): Syntax {
    const { next: raw, nextStart: start } = this;
    if (this.takes('(')) {
      const expression = this.closedBy(')');
      return { type: 'ParenthesizedExpression', start, end: this.end, expression };
    }
    const isQuoted = raw.length > 1 && (raw[0] === '"' || raw[0] === "'");
    const value = isQuoted ? raw.slice(1, -1) : NUMBER.test(raw) ? Number(raw) : WORDS.get(raw);
    if (value === undefined) return this.name(VARIABLE);
    this.take();
    return { type: 'Literal', start, end: this.end, value, raw };
  }

  private name(allowed: RegExp): Identifier {
    const { next: name, nextStart: start } = this;
    if (!allowed.test(name)) throw new NotPlain();
    this.take();
    return { type: 'Identifier', start, end: this.end, name };
  }

  private closedBy(mark: string): Syntax {
    const syntax = this.conditional();
    if (!this.takes(mark)) throw new NotPlain();
    return syntax;
  }

  private takes(token: string): boolean {
    if (this.next !== token) return false;
    this.take();
    return true;
  }

  /** Positions count from 1, as they do inside the brackets. */
  private take(): void {
    this.end = this.nextStart + this.next.length;
    TOKENS.lastIndex = Math.max(0, this.end - 1);
    const found = TOKENS.exec(this.source);
    this.next = found?.[0] ?? '';
    this.nextStart = (found?.index ?? this.source.length) + 1;
  }
}
