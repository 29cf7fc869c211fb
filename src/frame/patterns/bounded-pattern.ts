// Users' regular expressions. JavaScript's own are the fastest, but may backtrack for years, so they run only on a text
// that is too short for that, or under a timeout. Otherwise re2js runs them, if it can.
import { type Context, createContext, runInContext } from 'node:vm';
import { runError } from '../../errors.js';
import { compilePattern } from './compile.js';
import { type LinearPattern, linearPatterns } from './linear.js';

/** For one value, with a pattern that only backtracking can run. */
const LIMIT_SECONDS = 5;
/** A timeout costs a thread, so one covers all the steps that start in this time. */
const SLICE_MILLISECONDS = 50;
const WATCH_MILLISECONDS = 1000;
const HARMLESS_STEPS = 100_000;

const spellings = new Map<string, string>();
const known = new Map<string, BoundedPattern>();

/** Where `source` was made from what the user wrote, messages show that. */
export function noteSpelling(source: string, written: string): void {
  spellings.set(source, written);
}

/** As `compilePattern`. */
export function boundedPattern(source: string, flags: string, global = false): BoundedPattern {
  return BoundedPattern.of(compilePattern(source, flags, global), spellings.get(source) ?? source);
}

export class BoundedPattern {
  private readonly harmlessLength: number;
  private readonly linearFor: (text: string) => LinearPattern | undefined;
  private isWatched = false;
  private isSlow = false;
  /** A failed computation is tried again to locate its error, which must not take as long again. */
  private stoppedOn: string | undefined;

  private constructor(
    private readonly native: RegExp,
    private readonly written: string,
  ) {
    this.harmlessLength = harmlessLength(native.source);
    this.linearFor = linearPatterns(native);
  }

  /** There is one object for a pattern, so that it is found to be slow only once. */
  static of(native: RegExp, written = native.source): BoundedPattern {
    const key = `${native} ${written}`;
    const pattern = known.get(key) ?? new BoundedPattern(native, written);
    known.set(key, pattern);
    return pattern;
  }

  /**
   * Calls `step` with each number below `count`, and lets the patterns run at full speed in it. If a step takes too
   * long, it is cut off at any point, and this throws for `againIfCutOff`.
   */
  static watch(patterns: readonly BoundedPattern[], count: number, step: (index: number) => void): void {
    let index = 0;
    const slice = () => {
      const end = performance.now() + SLICE_MILLISECONDS;
      while (index < count && performance.now() < end) step(index++);
    };
    const isWorthIt = patterns.length > 0 && !patterns.some((pattern) => pattern.isSlow);
    for (const pattern of patterns) pattern.isWatched = isWorthIt;
    try {
      while (index < count) isWorthIt ? within(WATCH_MILLISECONDS, slice) : step(index++);
    } catch (error) {
      if (isTimeout(error)) for (const pattern of patterns) pattern.isSlow = true;
      throw error;
    } finally {
      for (const pattern of patterns) pattern.isWatched = false;
    }
  }

  /** Not for a pattern with the flag g or y. */
  test(text: string): boolean {
    if (this.isWatched || text.length <= this.harmlessLength) return this.native.test(text);
    return this.linearFor(text)?.test(text) ?? this.limited(text, () => this.native.test(text));
  }

  /** `use` may apply the expression to this text, and to no other. */
  on<Result>(text: string, use: (expression: RegExp, text: string) => Result): Result {
    if (this.isWatched || text.length <= this.harmlessLength) return use(this.native, text);
    const linear = this.linearFor(text);
    if (linear && (linear.capturesAlike || !linear.test(text))) return use(linear.expression, text);
    return this.limited(text, () => use(this.native, text));
  }

  /** Ajv tells patterns apart by this. */
  toString(): string {
    return String(this.native);
  }

  private limited<Result>(text: string, match: () => Result): Result {
    try {
      if (text !== this.stoppedOn) return within(LIMIT_SECONDS * 1000, match);
    } catch (error) {
      if (!isTimeout(error)) throw error;
      this.stoppedOn = text;
    }
    throw runError(`the pattern /${this.written}/ was stopped after ${LIMIT_SECONDS} seconds on one value`, {
      hint: 'write it with no repeat inside a repeat, such as (a+)+, or with no lookahead, lookbehind or backreference',
      mention: this.written,
    });
  }
}

/** Runs work that calls `BoundedPattern.watch`. The second time, its patterns are known to be slow. */
export function againIfCutOff<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!isTimeout(error)) throw error;
    return work();
  }
}

/** Up to this length, a text has few enough ways to try: each repeat may end anywhere, and each choice doubles them. */
function harmlessLength(source: string): number {
  const syntax = source.replace(/\\[pPu]\{[^}]*\}|\\.|\[(?:\\.|[^\]\\])*\]/gs, 'x').replaceAll('(?', '(');
  if (/\)[*+{]/.test(syntax)) return -1;
  const count = (tokens: RegExp) => syntax.match(tokens)?.length ?? 0;
  return Math.floor((HARMLESS_STEPS / 2 ** count(/[?|]/g)) ** (1 / (count(/[*+{]/g) + 1))) - 1;
}

let sandbox: Context | undefined;

/** Only a script's timeout can stop a regular expression. */
function within<Result>(timeout: number, work: () => Result): Result {
  sandbox ??= createContext();
  sandbox.work = work;
  try {
    return runInContext('work()', sandbox, { timeout, displayErrors: false });
  } finally {
    sandbox.work = undefined;
  }
}

function isTimeout(error: unknown): boolean {
  // It is made in the script's context, so it is no instance of our Error.
  return Reflect.get(Object(error), 'code') === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
}
