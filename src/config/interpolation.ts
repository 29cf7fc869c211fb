import { configurationError, type KeyPath, type Problem, problemsOf, StagerunError } from '../errors.js';
import { isTableWrite } from '../formats/databases/write-options.js';
import { childOf, holdsText, writtenMapping } from '../yaml/mapping.js';
import { isMapping } from '../yaml/option.js';
import { describeValue } from '../yaml/option-messages.js';
import { WrittenValue } from '../yaml/written-value.js';
import {
  type Segment,
  scalarText,
  soleExpressionOf,
  splitPlaceholders,
  textOf,
  writtenTextOf,
} from './placeholder.js';
import { findValue, inside, isItemKey, type Scope, type Source, valueIn } from './scope.js';

const maxMegabytes = 8;
const bytesPerValue = 16;

/** Stands for the table's key in the `path` or `sheet_name` of `write`, until the planner knows it. */
export const tableKey: Segment = { text: '${key}', expression: 'table key' };

/** Options that name files, or the tables that are named after them. dvc.yaml must arrive at the same names. */
const fileOptions =
  /^(?:path|query_file|dump_to_file|load_from_file|from_yaml|from_json|import_from|(?:input_|output_)?schema|extends|include|exclude)$/;
const fileSections = /^(?:report|extra_deps|extra_outs|extra_stage_fields|dvc_stage_args)$/;

function namesFile(at: KeyPath): boolean {
  const option = at.slice(2).findLast((key) => typeof key === 'string') ?? '';
  return (
    fileSections.test(String(at[1])) ||
    at[typeof at[2] === 'number' && at[1] === 'load' ? 3 : 2] === 'key_map' ||
    (at[1] !== 'foreach' && at[1] !== 'matrix' && fileOptions.test(option))
  );
}

/** Fills the placeholders of one stage or item, in the params file or in dvc.yaml, and notes what it met on the way. */
export class Interpolation {
  readonly problems: Problem[] = [];
  readonly warnings: Problem[] = [];
  /** Where the top-level values that were read are written. */
  readonly references: KeyPath[] = [];
  /** Each string that placeholders had a part in. */
  readonly templates: (readonly Segment[])[] = [];
  readonly #outputNames = new Map<string, readonly Segment[]>();
  readonly #scope: Scope;
  #bytes = 0;

  constructor(scope: Scope) {
    this.#scope = { ...scope, references: this.references };
  }

  /** The filled value at `at` of the file. A part that cannot be filled is noted, and is undefined. Outside dvc.yaml, it is as `writtenAt` gives it. */
  fill(at: KeyPath): unknown {
    const source = { file: this.#scope.file, at };
    const written = valueIn(source);
    if (written === undefined || (!this.#isInWrite(at) && !holdsText(written, '${')))
      return this.#asWritten(source);
    return this.#guard(at, 0, () => this.#value(source, at, undefined, 0));
  }

  /** Once `write` is filled: the segments of a `path`, `table` or `receipt` in it, or of a `sheet_name` that holds the table's key. */
  outputNameAt(at: KeyPath): readonly Segment[] | undefined {
    return this.#outputNames.get(at.join('.'));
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
      const filled = new Map<string, [string | WrittenValue, unknown]>();
      for (const key of Object.keys(value)) {
        const name = key.includes('${')
          ? this.#joined(this.#segments(key, nesting), [...target, key])
          : this.#keyAsWritten(inside(source, key));
        if (filled.has(String(name)) && !this.#scope.dvc)
          throw configurationError(`the key "${name}" is given twice`, { mention: key });
        filled.set(String(name), [name, child(key, `.${key}`)]);
      }
      return writtenMapping([...filled.values()]);
    }
    if (typeof value !== 'string') return this.#asWritten(source);
    if (this.#isOutputName(target, value, source)) {
      const segments = this.#text(source, via, nesting, tableKey);
      this.#outputNames.set(target.slice(1).join('.'), segments);
      return this.#joined(segments, target);
    }
    const expression = soleExpressionOf(value);
    if (expression !== undefined && !isItemKey(this.#scope, expression, nesting)) {
      return this.#orUnfilled(value, () =>
        this.#value(findValue(this.#scope, expression, nesting), target, expression, nesting + 1),
      );
    }
    if (via === undefined && !value.includes('${')) return this.#asWritten(source);
    const segments = this.#text(source, via, nesting);
    this.templates.push(segments);
    return value.includes('${') ? this.#joined(segments, target) : this.#asWritten(source);
  }

  #asWritten(source: Source): unknown {
    const written = this.#scope.dvc ? undefined : source.file.writtenAt(source.at);
    return written ?? valueIn(source);
  }

  #keyAsWritten({ file, at }: Source): string | WrittenValue {
    return this.#scope.dvc ? String(at.at(-1)) : file.writtenKeyAt(at);
  }

  #joined(segments: readonly Segment[], target: KeyPath): string | WrittenValue {
    if (this.#scope.dvc) return textOf(segments);
    if (!namesFile(target)) return writtenTextOf(segments);
    for (const { text, written } of segments.filter((segment) => segment.written !== undefined)) {
      this.warnings.push(
        this.#scope.file.locate({
          message: `${written} becomes ${text} in the name of a file or a table, as it does in dvc.yaml`,
          hint: `write "${written}" to keep it as text, or ${text} for the number`,
          at: target,
        }),
      );
    }
    return textOf(segments);
  }

  #text(source: Source, via: string | undefined, nesting: number, key?: Segment): Segment[] {
    const text = scalarText(source.file, source.at);
    this.#spend(bytesPerValue + text.length);
    if (text.includes('${') && !source.isLiteral) return this.#segments(text, nesting, key);
    const given = this.#asWritten(source);
    // `True` stays `true`, which an expression can read.
    const isNumber =
      typeof given === 'number'
        ? Number.isFinite(given)
        : given instanceof WrittenValue && typeof given.value !== 'boolean';
    const written = isNumber ? String(given) : text;
    return [{ text, ...(via !== undefined && { expression: via }), ...(written !== text && { written }) }];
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
      if (isItemKey(this.#scope, expression, nesting)) {
        const { item, itemKey: text = '' } = this.#scope;
        const written = item ? this.#keyAsWritten(item) : text;
        return [{ text, expression, ...(written instanceof WrittenValue && { written: written.text }) }];
      }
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

  #isOutputName(at: KeyPath, value: string, source: Source): boolean {
    // A part of the name of a table.
    if (at.at(-2) === 'table' && typeof at.at(-1) === 'number')
      return this.#isOutputName(at.slice(0, -1), value, { ...source, at: source.at.slice(0, -1) });
    const isInList = typeof at[2] === 'number';
    if (!this.#isInWrite(at) || at.length !== (isInList ? 4 : 3)) return false;
    if (at.at(-1) === 'table' || at.at(-1) === 'receipt')
      return isTableWrite(valueIn({ ...source, at: source.at.slice(0, -1) }));
    if (at.at(-1) !== 'sheet_name') return at.at(-1) === 'path';
    // Outside a list, released params files name a sheet after a foreach item, or a top-level `key`.
    const { file, item, itemKey } = this.#scope;
    const isTaken = (item && itemKey !== undefined) || childOf(file.value, 'key') !== undefined;
    return (isInList || !isTaken) && splitPlaceholders(value).some(({ expression }) => expression === 'key');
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
