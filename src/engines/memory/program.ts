import type { ScalarFunction } from '../../frame/expression/signatures.js';
import { argumentsOf, partsOf, type Typed } from '../../frame/expression/tree.js';
import { BoundedPattern } from '../../frame/patterns/bounded-pattern.js';
import {
  BooleanVector,
  NumberVector,
  presenceIn,
  selectionOf,
  type Vector,
} from '../../frame/table/vector.js';
import { castScalar } from './casts.js';
import { comparisonScalars } from './comparison-scalars.js';
import { decimalScalars } from './decimals.js';
import { fitsDoubles, formulaFor } from './doubles.js';
import { numberScalars } from './number-scalars.js';
import { constantAt, type Scalar, type ScalarFactory } from './scalar.js';
import { readerOfBytes } from './text-fast-paths.js';
import { patternOf, textScalars } from './text-scalars.js';
import { timeScalars } from './time-scalars.js';

type Lazy = 'and' | 'or' | 'if' | 'choose' | 'coalesce';

const scalars: Readonly<Record<Exclude<ScalarFunction, Lazy | 'script'>, ScalarFactory>> = {
  ...numberScalars,
  ...decimalScalars,
  ...comparisonScalars,
  ...textScalars,
  ...timeScalars,
};

/** V8 optimises a function that is called often better than one long loop. */
const ROWS_PER_CALL = 512;

export interface Inputs {
  readonly root: Typed;
  readonly vectors: ReadonlyMap<string, Vector>;
  readonly scripts: ReadonlyMap<Typed, Scalar>;
  readonly rowCount: number;
}

function giveUp(): never {
  throw new RangeError('doubles cannot hold this integer');
}

/**
 * A generated loop, which V8 optimises for one expression alone. Names, texts and functions reach it as arguments:
 * no text of the user's is ever part of the code.
 */
export class Program {
  private readonly given: unknown[] = [];
  private readonly declarations: string[] = [];
  private readonly repeated = new Set<Typed>();
  private readonly shared = new Map<Typed, string>();
  private locals = 0;

  /** Unless `usesFastPaths`, every call goes to its scalar. */
  constructor(
    private readonly inputs: Inputs,
    private readonly usesFastPaths: boolean,
  ) {
    const seen = new Set<Typed>();
    for (const part of [...partsOf(inputs.root, argumentsOf)].flatMap(argumentsOf))
      (seen.has(part) && 'args' in part ? this.repeated : seen).add(part);
  }

  /** Runs a statement for each `row`. */
  run(output: unknown, statement: () => string): void {
    const body = this.body(statement);
    const source = `'use strict';
      ${this.declarations.join('\n')}
      const rowOf = new Int32Array(${this.shared.size}).fill(-1), doubles = new Float64Array(rowOf.length), cells = [];
      return (start, end) => { for (let row = start; row < end; row++) { ${body} } };`;
    const loop = new Function('given', 'output', 'giveUp', source)(this.given, output, giveUp);
    const { root, rowCount } = this.inputs;
    const patterns = [...partsOf(root, argumentsOf)].flatMap((part) => patternOf(part) ?? []);
    BoundedPattern.watch(patterns, Math.ceil(rowCount / ROWS_PER_CALL), (call) =>
      loop(call * ROWS_PER_CALL, Math.min(rowCount, (call + 1) * ROWS_PER_CALL)),
    );
  }

  /** Source for a part as a cell. */
  cell(part: Typed): string {
    if (!this.isDouble(part)) return this.once(part, 'cells', () => this.computeCell(part));
    const local = this.local();
    const value = part.type === 'boolean' ? `${local} === 1` : local;
    return `((${local} = ${this.double(part)}) === ${local} ? ${value} : null)`;
  }

  /** Source for a part as a double: see doubles.ts. */
  double(part: Typed): string {
    if (this.isDouble(part)) return this.once(part, 'doubles', () => this.computeDouble(part));
    if (part.kind === 'literal' && typeof part.value !== 'bigint' && typeof part.value !== 'string')
      return Object.is(part.value, -0) ? '(-0)' : `(${Number(part.value ?? Number.NaN)})`;
    const { vector, at } = this.stored(part) ?? {};
    if (vector instanceof NumberVector) return `${this.constant(vector.values)}[${at}]`;
    const local = this.local();
    if (vector instanceof BooleanVector)
      return `((${local} = ${this.constant(vector.values)}[${at}]) < 0 ? NaN : ${local})`;
    const value =
      part.type === 'boolean' ? `${local} ? 1 : 0` : `typeof ${local} === 'number' ? ${local} : giveUp()`;
    return `((${local} = ${this.cell(part)}) === null ? NaN : ${value})`;
  }

  /** For a column: the vector that holds its values, and source for the place of `row` in it. */
  private stored(part: Typed | undefined): { vector: Vector; at: string } | undefined {
    const column = part?.kind === 'column' ? this.inputs.vectors.get(part.name) : undefined;
    if (!column) return undefined;
    const { source, rows } = selectionOf(column);
    return { vector: source, at: rows ? `${this.constant(rows)}[row]` : 'row' };
  }

  private isDouble(part: Typed): boolean {
    const isLazy = part.kind === 'call' && ['and', 'or', 'if', 'coalesce'].includes(part.name);
    return this.usesFastPaths && (isLazy ? fitsDoubles(part.type) : formulaFor(part) !== undefined);
  }

  /** A statement with its own local variables. */
  private body(statement: () => string): string {
    const outer = this.locals;
    this.locals = 0;
    const source = statement();
    const locals = Array.from({ length: this.locals }, (_, index) => `, t${index}`);
    this.locals = outer;
    return `let result${locals.join('')}; ${source}`;
  }

  /** A part that is used twice becomes a function that stores its value for the row. */
  private once(part: Typed, store: 'cells' | 'doubles', compute: () => string): string {
    if (!this.repeated.has(part)) return compute();
    const known = this.shared.get(part);
    if (known !== undefined) return known;
    const slot = this.shared.size;
    const source = `(rowOf[${slot}] === row || store${slot}(row), ${store}[${slot}])`;
    this.shared.set(part, source);
    const body = this.body(() => `${store}[${slot}] = ${compute()}; rowOf[${slot}] = row;`);
    this.declarations.push(`const store${slot} = (row) => { ${body} };`);
    return source;
  }

  private computeDouble(part: Typed): string {
    const values = argumentsOf(part).map((argument) => this.double(argument));
    const name = part.kind === 'call' ? part.name : undefined;
    if (name === 'if') return `(${values[0]} === 1 ? ${values[1]} : ${values[2]})`;
    if (name === 'and') return this.logic(values, '0', '1', 'NaN');
    if (name === 'or') return this.logic(values, '1', '0', 'NaN');
    if (name === 'coalesce')
      return `(${values.map((value) => `(result = ${value}) === result ? result : `).join('')}NaN)`;
    const [a, b] = [this.local(), this.local()];
    return `(${a} = ${values[0]}, ${b} = ${values[1] ?? 0}, ${formulaFor(part)?.(a, b)})`;
  }

  private computeCell(part: Typed): string {
    const { vector, at } = (this.usesFastPaths && this.stored(argumentsOf(part)[0])) || {};
    const reader = vector && readerOfBytes(part, vector);
    return reader ? `(${this.constant(reader)}(${at}) ?? ${this.byScalar(part)})` : this.byScalar(part);
  }

  private byScalar(part: Typed): string {
    if (part.kind === 'literal') return this.constant(part.value);
    if (part.kind === 'column') {
      const { vector, at } = this.stored(part) ?? {};
      return `${this.constant(vector)}.get(${at})`;
    }
    if (part.kind === 'cast')
      return this.unlessMissing(castScalar(part.args[0], part.type, part.strict), part.args);
    const values = (): string[] => part.args.map((argument) => this.cell(argument));
    switch (part.name) {
      case 'and':
        return this.logic(values(), 'false', 'true', 'null');
      case 'or':
        return this.logic(values(), 'true', 'false', 'null');
      case 'if': {
        const [test, whenTrue, otherwise] = values();
        return `(${test} === true ? ${whenTrue} : ${otherwise})`;
      }
      case 'choose': {
        const [index, otherwise] = part.args.slice(0, 2).map((argument) => this.cell(argument));
        const choices = this.constant(part.args.slice(2).map((_, at) => constantAt(part.args, at + 2)));
        return `((result = ${index}) === null ? ${otherwise} : ${choices}[result])`;
      }
      case 'coalesce':
        return `(${values().join(' ?? ')})`;
      case 'is_missing': {
        const { vector, at } = (this.usesFastPaths && this.stored(part.args[0])) || {};
        return vector
          ? `(!${this.constant(presenceIn(vector))}(${at}))`
          : `${this.constant(scalars.is_missing(part.args))}(${values()})`;
      }
      case 'script':
        return `${this.constant(this.inputs.scripts.get(part))}(${values()})`;
      default: {
        const result = this.unlessMissing(
          scalars[part.name](part.args),
          part.name === 'is_in' || part.name === 'index_in' ? part.args.slice(0, 1) : part.args,
        );
        if (part.type !== 'float' && part.type !== 'unknown') return result;
        return `((result = ${result}) === result ? result : null)`;
      }
    }
  }

  private logic(values: readonly string[], deciding: string, other: string, missing: string): string {
    const locals = values.map(() => this.local());
    const decided = locals.map((local, index) => `(${local} = ${values[index]}) === ${deciding} || `);
    const allKnown = locals.map((local) => `${local} === ${other} && `);
    return `(${decided.join('')}false ? ${deciding} : ${allKnown.join('')}true ? ${other} : ${missing})`;
  }

  private unlessMissing(scalar: Scalar, args: readonly Typed[]): string {
    let missing = '';
    const values = args.map((argument) => {
      if (argument.kind === 'literal' && argument.value !== null) return this.cell(argument);
      const local = this.local();
      missing += `(${local} = ${this.cell(argument)}) === null || `;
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
