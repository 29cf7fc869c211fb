import type { ScalarFunction } from '../../expression/signatures.js';
import { argumentsOf, partsOf, type Typed } from '../../expression/tree.js';
import type { VectorBuilder } from '../../table/builder.js';
import type { Vector } from '../../table/vector.js';
import { castScalar } from './casts.js';
import { comparisonScalars } from './comparison-scalars.js';
import { numberScalars } from './number-scalars.js';
import type { Scalar, ScalarFactory } from './scalar.js';
import { scriptScalar } from './scripts.js';
import { integerSource, readerOfBytes } from './shortcuts.js';
import { textScalars } from './text-scalars.js';
import { timeScalars } from './time-scalars.js';

type Lazy = 'and' | 'or' | 'if' | 'coalesce';

const scalars: Readonly<Record<Exclude<ScalarFunction, Lazy | 'script'>, ScalarFactory>> = {
  ...numberScalars,
  ...comparisonScalars,
  ...textScalars,
  ...timeScalars,
};

/**
 * Pushes an expression's value for each row. The loop is generated, so that V8 optimises it for this expression alone.
 * Names, literals and functions reach it as arguments: no text of the user's is ever part of the code.
 */
export async function runCompiled(
  root: Typed,
  vectors: ReadonlyMap<string, Vector>,
  rowCount: number,
  output: VectorBuilder,
): Promise<void> {
  const parts = partsOf(root, argumentsOf);
  const scripts = new Map<Typed, Scalar>();
  for (const part of parts)
    if (part.kind === 'call' && part.name === 'script') scripts.set(part, await scriptScalar(part.args));
  const program = new Program(vectors, scripts, [...parts].flatMap(argumentsOf));
  const source = program.loopOver(root);
  new Function('given', 'rowCount', 'output', source)(program.given, rowCount, output);
}

class Program {
  readonly given: unknown[] = [];
  private readonly declarations: string[] = [];
  private readonly repeated = new Set<Typed>();
  private readonly sharedNames = new Map<Typed, string>();
  private locals = 0;

  constructor(
    private readonly vectors: ReadonlyMap<string, Vector>,
    private readonly scripts: ReadonlyMap<Typed, Scalar>,
    uses: readonly Typed[],
  ) {
    const seen = new Set<Typed>();
    for (const part of uses) (seen.has(part) && part.kind !== 'literal' ? this.repeated : seen).add(part);
  }

  loopOver(root: Typed): string {
    const body = this.body(root, (value) => `output.push(${value});`);
    return `'use strict';\n${this.declarations.join('\n')}\nfor (let row = 0; row < rowCount; row++) { ${body} }`;
  }

  /** A statement with its own local variables. */
  private body(part: Typed, statement: (value: string) => string): string {
    const outer = this.locals;
    this.locals = 0;
    const value = this.compute(part);
    const locals = Array.from({ length: this.locals }, (_, index) => `let t${index};`);
    this.locals = outer;
    return `${locals.join(' ')} ${statement(value)}`;
  }

  /** A part that is used twice becomes a function that remembers its last row. */
  private value(part: Typed): string {
    if (!this.repeated.has(part)) return this.compute(part);
    let name = this.sharedNames.get(part);
    if (name === undefined) {
      const own = `shared${this.sharedNames.size}`;
      this.sharedNames.set(part, own);
      const body = this.body(part, (value) => `${own}Value = ${value};`);
      this.declarations.push(
        `var ${own}Row = -1, ${own}Value; const ${own} = (row) => { if (${own}Row !== row) { ${body} ${own}Row = row; } return ${own}Value; };`,
      );
      name = own;
    }
    return `${name}(row)`;
  }

  private compute(part: Typed): string {
    const reader = readerOfBytes(part, this.vectors);
    if (reader) return `(${this.constant(reader)}(row) ?? ${this.computeFully(part)})`;
    if (!integerSource(part)) return this.computeFully(part);
    const leaves = new Map<Typed, string>();
    const result = this.local();
    const quick = this.onDoubles(part, leaves, true);
    const assignments = [...leaves].map(([leaf, local]) => `${local} = ${this.value(leaf)}, `).join('');
    return `(${assignments}(${result} = ${quick}) === ${result} ? ${result} : ${this.exactly(part, leaves)})`;
  }

  /** A whole tree of integer arithmetic on doubles, which V8 need not box. NaN where that is not exact, or missing. */
  private onDoubles(part: Typed, leaves: Map<Typed, string>, isRoot = false): string {
    if (part.kind === 'literal' && typeof part.value === 'number') return `(${part.value})`;
    const source = isRoot || !this.repeated.has(part) ? integerSource(part) : undefined;
    if (!source) {
      const local = leaves.get(part) ?? this.local();
      leaves.set(part, local);
      return `(typeof ${local} === 'number' ? ${local} : NaN)`;
    }
    const [a, b, result] = [this.local(), this.local(), this.local()];
    const [first, second] = argumentsOf(part).map((argument) => this.onDoubles(argument, leaves));
    return `(${a} = ${first}, ${b} = ${second}, Math.abs(${result} = ${source(a, b)}) < 2 ** 53 ? ${result} : NaN)`;
  }

  private exactly(part: Typed, leaves: ReadonlyMap<Typed, string>): string {
    return leaves.get(part) ?? this.computeFully(part, (argument) => this.exactly(argument, leaves));
  }

  private computeFully(part: Typed, sourceOf = (argument: Typed) => this.value(argument)): string {
    if (part.kind === 'literal') return this.constant(part.value);
    if (part.kind === 'column') return `${this.constant(this.vectors.get(part.name))}.get(row)`;
    if (part.kind === 'cast')
      return this.unlessMissing(castScalar(part.args[0], part.type, part.strict), part.args);
    const values = (): string[] => part.args.map((argument) => this.value(argument));
    switch (part.name) {
      case 'and':
      case 'or':
        return this.logic(part.name === 'or', values());
      case 'if': {
        const [test, whenTrue, otherwise] = values();
        return `(${test} === true ? ${whenTrue} : ${otherwise})`;
      }
      case 'coalesce':
        return `(${values().join(' ?? ')})`;
      case 'is_missing':
        return `${this.constant(scalars.is_missing(part.args))}(${values()})`;
      case 'script':
        return `${this.constant(this.scripts.get(part))}(${values()})`;
      default: {
        const result = this.unlessMissing(
          scalars[part.name](part.args),
          part.name === 'is_in' ? part.args.slice(0, 1) : part.args,
          sourceOf,
        );
        if (part.type !== 'float' && part.type !== 'unknown') return result;
        const local = this.local();
        return `((${local} = ${result}) === ${local} ? ${local} : null)`;
      }
    }
  }

  private logic(deciding: boolean, values: readonly string[]): string {
    const locals = values.map(() => this.local());
    const decided = locals
      .map((local, index) => `(${local} = ${values[index]}) === ${deciding} || `)
      .join('');
    const undecided = locals.map((local) => `${local} === null || `).join('');
    return `(${decided}false ? ${deciding} : ${undecided}false ? null : ${!deciding})`;
  }

  private unlessMissing(
    scalar: Scalar,
    args: readonly Typed[],
    sourceOf = (argument: Typed) => this.value(argument),
  ): string {
    let missing = '';
    const values = args.map((argument) => {
      if (argument.kind === 'literal' && argument.value !== null) return this.value(argument);
      const local = this.local();
      missing += `(${local} = ${sourceOf(argument)}) === null || `;
      return local;
    });
    return `(${missing}false ? null : ${this.constant(scalar)}(${values}))`;
  }

  private local(): string {
    return `t${this.locals++}`;
  }

  private constant(value: unknown): string {
    const index = this.given.push(value) - 1;
    this.declarations.push(`const given${index} = given[${index}];`);
    return `given${index}`;
  }
}
