import { configurationError, type KeyPath, type Problem, problemsOf, StagerunError } from '../errors.js';
import { holdsText, orderedMapping } from '../yaml/mapping.js';
import { isMapping } from '../yaml/option.js';
import { describeValue } from '../yaml/option-messages.js';
import { type Segment, scalarText, soleExpressionOf, splitPlaceholders, textOf } from './placeholder.js';
import { findValue, inside, isItemKey, type Scope, type Source, valueIn } from './scope.js';

const maxMegabytes = 8;
const bytesPerValue = 16;

/** Stands for the table's key in `write.path`, until the planner knows it. */
export const tableKey: Segment = { text: '${key}', expression: 'table key' };

/** Fills the placeholders of one stage or item, in the params file or in dvc.yaml, and notes what it met on the way. */
export class Interpolation {
  readonly problems: Problem[] = [];
  /** Where the top-level values that were read are written. */
  readonly references: KeyPath[] = [];
  /** Each string that placeholders had a part in. */
  readonly templates: (readonly Segment[])[] = [];
  /** The segments of `write.path`, once `write` is filled. */
  outputPath: readonly Segment[] = [];
  readonly #scope: Scope;
  #bytes = 0;

  constructor(scope: Scope) {
    this.#scope = { ...scope, references: this.references };
  }

  /** The filled value at `at` of the file. A part that cannot be filled is noted, and is undefined. */
  fill(at: KeyPath): unknown {
    const source = { file: this.#scope.file, at };
    const written = valueIn(source);
    if (written === undefined || (!this.#isInWrite(at) && !holdsText(written, '${'))) return written;
    return this.#guard(at, 0, () => this.#value(source, at, undefined, 0));
  }

  /** A filled scalar, as DVC would put it into a string. */
  fillText(source: Source): string {
    return textOf(this.#text(source, undefined, 0));
  }

  /** Gives a mistake its position. Inside a value that a placeholder led to, it fails that whole value. */
  #guard<Result>(at: KeyPath, nesting: number, action: () => Result): Result | undefined {
    try {
      return action();
    } catch (error) {
      const problems = problemsOf(error).map((problem) => this.#scope.file.locate({ at, ...problem }));
      if (nesting > 0) throw new StagerunError('configuration', problems);
      this.problems.push(...problems);
      return undefined;
    }
  }

  /** The value is wanted at `target`. `via` is the expression that led to `source`, if one did. */
  #value(source: Source, target: KeyPath, via: string | undefined, nesting: number): unknown {
    const value = valueIn(source);
    if (source.isLiteral) return value;
    if (nesting > 0) this.#spend(bytesPerValue);
    const child = (key: string | number, suffix: string) =>
      this.#guard([...source.at, key], nesting, () =>
        this.#value(inside(source, key), [...target, key], via && via + suffix, nesting),
      );
    if (Array.isArray(value)) return value.map((_, index) => child(index, `[${index}]`));
    if (isMapping(value)) {
      const filled = new Map<string, unknown>();
      for (const key of Object.keys(value)) {
        const name = key.includes('${') ? textOf(this.#segments(key, nesting)) : key;
        if (filled.has(name) && !this.#scope.dvc)
          throw configurationError(`the key "${name}" is given twice`, { mention: key });
        filled.set(name, child(key, `.${key}`));
      }
      return orderedMapping([...filled]);
    }
    if (typeof value !== 'string') return value;
    if (this.#isInWrite(target) && target.length === 3 && target[2] === 'path') {
      this.outputPath = this.#text(source, via, nesting, tableKey);
      return textOf(this.outputPath);
    }
    const expression = soleExpressionOf(value);
    if (expression !== undefined && !isItemKey(this.#scope, expression, nesting)) {
      return this.#orUnfilled(value, () =>
        this.#value(findValue(this.#scope, expression, nesting), target, expression, nesting + 1),
      );
    }
    if (via === undefined && !value.includes('${')) return value;
    const segments = this.#text(source, via, nesting);
    this.templates.push(segments);
    return textOf(segments);
  }

  #text(source: Source, via: string | undefined, nesting: number, key?: Segment): Segment[] {
    const text = scalarText(source.file, source.at);
    this.#spend(bytesPerValue + text.length);
    if (text.includes('${') && !source.isLiteral) return this.#segments(text, nesting, key);
    return [via === undefined ? { text } : { text, expression: via }];
  }

  #segments(text: string, nesting: number, key?: Segment): Segment[] {
    if (/(?<!\\)\$\{[^}\n]*$/m.test(text) && !this.#scope.dvc) {
      throw configurationError('a "${" is never closed', {
        hint: 'add the "}", or write \\${ for the text itself',
      });
    }
    return splitPlaceholders(text).flatMap((segment) => {
      const { expression } = segment;
      if (expression === undefined) return [segment];
      if (expression === 'key' && key) return [key];
      if (isItemKey(this.#scope, expression, nesting))
        return [{ text: this.#scope.itemKey ?? '', expression }];
      const filled = this.#orUnfilled(segment.text, () => {
        const source = findValue(this.#scope, expression, nesting);
        const value = valueIn(source);
        if (typeof value === 'object') throw notText(segment.text, expression, value);
        return this.#text(source, expression, nesting + 1, key);
      });
      return typeof filled === 'string' ? [{ text: filled }] : filled;
    });
  }

  /** A mistake in dvc.yaml is for DVC to report. The placeholder stays, behind a NUL so that it equals no path. */
  #orUnfilled<Result>(placeholder: string, fill: () => Result): Result | string {
    try {
      return fill();
    } catch (error) {
      if (this.#scope.dvc && error instanceof StagerunError) return `\0${placeholder}`;
      throw error;
    }
  }

  #isInWrite(at: KeyPath): boolean {
    return at[1] === 'write' && !this.#scope.dvc;
  }

  #spend(bytes: number): void {
    this.#bytes += bytes;
    // DVC's variables hold no placeholders, so they cannot multiply.
    if (this.#bytes > maxMegabytes * 2 ** 20 && !this.#scope.dvc) {
      throw configurationError(`the placeholders expand to more than the limit of ${maxMegabytes} MB`);
    }
  }
}

function notText(placeholder: string, expression: string, value: object | null): StagerunError {
  const inner = isMapping(value) ? `.${Object.keys(value)[0] ?? 'name'}` : '[0]';
  return configurationError(`"${placeholder}" is ${describeValue(value)}, so it cannot be part of a text`, {
    hint: value === null ? 'give it a value' : `name one value inside it, such as \${${expression}${inner}}`,
    mention: expression,
  });
}
