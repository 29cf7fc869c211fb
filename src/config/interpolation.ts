import { configurationError, type KeyPath, type Problem, problemsOf, StagerunError } from '../errors.js';
import { holdsText, orderedMapping, valueAt } from '../yaml/mapping.js';
import { isMapping } from '../yaml/option.js';
import { describeValue } from '../yaml/option-messages.js';
import { type Segment, scalarText, soleExpressionOf, splitPlaceholders, textOf } from './placeholder.js';
import { findValue, type Scope } from './scope.js';

const maxMegabytes = 8;
const bytesPerValue = 16;

/** Stands for the table's key in `write.path`, until the planner knows it. */
export const tableKey: Segment = { text: '${key}', expression: 'table key' };

/** Fills the placeholders of one stage or item, and notes what it met on the way. */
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
    this.#scope = scope;
  }

  /** The filled value at `path` of the file. A part that cannot be filled is noted, and is undefined. */
  fill(path: KeyPath): unknown {
    const written = valueAt(this.#scope.file.value, path);
    if (written === undefined || (path[1] !== 'write' && !holdsText(written, '${'))) return written;
    return this.#guard(path, 0, () => this.#value(path, path, undefined, 0));
  }

  /** The filled scalar at `path`, as DVC would put it into a string. */
  fillText(path: KeyPath): string {
    return textOf(this.#text(path, undefined, 0));
  }

  /** Places a mistake. Inside a value that a placeholder led to, it spoils that whole value. */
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

  /** The value is written at `path` and wanted at `place`. `via` is the expression that led there, if one did. */
  #value(path: KeyPath, place: KeyPath, via: string | undefined, nesting: number): unknown {
    if (nesting > 0) this.#spend(bytesPerValue);
    const value = valueAt(this.#scope.file.value, path);
    const isAsWritten = via === undefined && place[1] !== 'write';
    const child = (key: string | number, written: unknown, suffix: string) =>
      isAsWritten && isFinal(written)
        ? written
        : this.#guard([...path, key], nesting, () =>
            this.#value([...path, key], [...place, key], via && via + suffix, nesting),
          );
    if (Array.isArray(value)) return value.map((item, index) => child(index, item, `[${index}]`));
    if (isMapping(value)) {
      const filled = new Map<string, unknown>();
      for (const key of Object.keys(value)) {
        const name = key.includes('${') ? textOf(this.#segments(key, nesting)) : key;
        if (filled.has(name)) throw configurationError(`the key "${name}" is given twice`, { mention: key });
        filled.set(name, child(key, value[key], `.${key}`));
      }
      return orderedMapping([...filled]);
    }
    if (typeof value === 'string' && place.length === 3 && place[1] === 'write' && place[2] === 'path') {
      this.outputPath = this.#text(path, via, nesting, tableKey);
      return textOf(this.outputPath);
    }
    const expression = soleExpressionOf(value);
    if (expression !== undefined && !this.#isItemKey(expression)) {
      return this.#value(this.#find(expression, nesting), place, expression, nesting + 1);
    }
    if (typeof value !== 'string' || (via === undefined && !value.includes('${'))) return value;
    const segments = this.#text(path, via, nesting);
    this.templates.push(segments);
    return textOf(segments);
  }

  #text(path: KeyPath, via: string | undefined, nesting: number, key?: Segment): Segment[] {
    const text = scalarText(this.#scope.file, path);
    this.#spend(bytesPerValue + text.length);
    if (text.includes('${')) return this.#segments(text, nesting, key);
    return [via === undefined ? { text } : { text, expression: via }];
  }

  #segments(text: string, nesting: number, key?: Segment): Segment[] {
    if (/(?<!\\)\$\{[^}\n]*$/m.test(text)) {
      throw configurationError('a "${" is never closed', {
        hint: 'add the "}", or write \\${ for the text itself',
      });
    }
    return splitPlaceholders(text).flatMap((segment) => {
      const { expression } = segment;
      if (expression === undefined) return [segment];
      if (expression === 'key' && key) return [key];
      if (this.#isItemKey(expression)) return [{ text: this.#scope.itemKey ?? '', expression }];
      const path = this.#find(expression, nesting);
      const value = valueAt(this.#scope.file.value, path);
      if (typeof value !== 'object') return this.#text(path, expression, nesting + 1, key);
      const inner = isMapping(value) ? `.${Object.keys(value)[0] ?? 'name'}` : '[0]';
      throw configurationError(
        `"${segment.text}" is ${describeValue(value)}, so it cannot be part of a text`,
        {
          hint:
            value === null
              ? 'give it a value'
              : `name one value inside it, such as \${${expression}${inner}}`,
          mention: expression,
        },
      );
    });
  }

  #isItemKey(expression: string): boolean {
    return expression === 'key' && this.#scope.itemKey !== undefined;
  }

  #find(expression: string, nesting: number): KeyPath {
    return findValue({ ...this.#scope, references: this.references }, expression, nesting);
  }

  #spend(bytes: number): void {
    this.#bytes += bytes;
    if (this.#bytes > maxMegabytes * 2 ** 20) {
      throw configurationError(`the placeholders expand to more than the limit of ${maxMegabytes} MB`);
    }
  }
}

/** A scalar with no placeholder. */
function isFinal(value: unknown): boolean {
  return typeof value === 'string' ? !value.includes('${') : typeof value !== 'object';
}
