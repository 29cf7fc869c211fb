// Runs a regular expression on re2js, whose time grows only with the length of the text.

import { createRequire } from 'node:module';
import type * as Re2Package from 're2js';
import { compilePattern } from './compile.js';
import { re2Assertions } from './python-assertions.js';
import { toRe2 } from './re2-syntax.js';

export interface LinearPattern {
  test(text: string): boolean;
  /** For the methods of a string, such as `replace`. */
  readonly expression: RegExp;
  /** Whether `expression` finds the same text and groups as JavaScript, and not only in the same values. */
  readonly capturesAlike: boolean;
}

class NotLinear extends Error {}

const NOT_ASCII = /[^\0-\x7f]/;

/** Gives, for a text, the pattern that means the same on it. There is none if only backtracking will do. */
export function linearPatterns(native: RegExp): (text: string) => LinearPattern | undefined {
  const { source, unicode, ignoreCase } = native;
  // The flag u makes no difference to ASCII, but for these escapes.
  if (!unicode && (NOT_ASCII.test(source) || /\\[pPux]/.test(source))) return () => undefined;
  // With the flag i, "ſ" and the kelvin sign are part of a word to JavaScript's \b, but not to RE2's.
  const differsOn = unicode ? ignoreCase && source.includes('\\b') && /[ſ\u212a]/ : NOT_ASCII;
  const compiled = new Map<string, LinearPattern | undefined>();
  return (text) => {
    if (differsOn !== false && differsOn.test(text)) return undefined;
    const assertions = re2Assertions(text);
    const key = [...assertions.values()].join();
    if (!compiled.has(key)) compiled.set(key, compile(native, assertions));
    return compiled.get(key);
  };
}

function compile(native: RegExp, assertions: ReadonlyMap<string, string>): LinearPattern | undefined {
  // Not by import(), as names are matched in code that cannot wait.
  const { RE2JS, RE2JSException }: typeof Re2Package = createRequire(import.meta.url)('re2js');
  const refuse = (what: string): never => {
    throw new NotLinear(what);
  };
  try {
    const unicode = native.unicode ? native : compilePattern(native.source, native.flags);
    const { pattern, names, capturesAlike } = toRe2(unicode, refuse, assertions);
    const program = RE2JS.compile(pattern);
    return {
      test: (text) => program.test(text),
      expression: asRegExp(program, names, native),
      capturesAlike,
    };
  } catch (error) {
    if (error instanceof NotLinear || error instanceof RE2JSException) return undefined;
    throw error;
  }
}

/** `replace`, `split` and `match` all work through `exec`, so they keep JavaScript's rules. */
function asRegExp(program: Re2Package.RE2JS, names: readonly (string | null)[], native: RegExp): RegExp {
  // `split` tries every position, and would search the rest of the text from each.
  let last: { text: string; from: number; match: RegExpExecArray | null } | undefined;

  function search(text: string, from: number): RegExpExecArray | null {
    const matcher = program.matcher(text);
    if (from > text.length || !matcher.find(from)) return null;
    const whole = matcher.group() ?? '';
    const groups = names.map((_, index) => matcher.group(index + 1) ?? undefined);
    const named = names.flatMap((name, index) => (name === null ? [] : [[name, groups[index]]]));
    return Object.assign([whole], [whole, ...groups], {
      0: whole,
      index: matcher.start(),
      input: text,
      groups: named.length === 0 ? undefined : Object.setPrototypeOf(Object.fromEntries(named), null),
    });
  }

  class LinearRegExp extends RegExp {
    override exec(text: string): RegExpExecArray | null {
      const from = this.global || this.sticky ? this.lastIndex : 0;
      if (last?.text !== text || from < last.from || from > (last.match?.index ?? Infinity))
        last = { text, from, match: search(text, from) };
      const match = this.sticky && last.match?.index !== from ? null : last.match;
      this.lastIndex = match ? match.index + match[0].length : 0;
      return match;
    }
  }
  return new LinearRegExp(native);
}
