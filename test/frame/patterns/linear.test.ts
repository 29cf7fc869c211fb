import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compilePattern } from '../../../src/frame/patterns/compile.js';
import { linearPatterns } from '../../../src/frame/patterns/linear.js';
import { fromPython } from '../../../src/steps/schema/python-pattern.js';
import { pattern, texts } from '../../support/patterns.js';

const uses = (text, expression) => ({
  match: text.match(expression)?.slice(),
  index: text.search(expression),
  replaced: text.replace(expression, "<$&|$1|$<x>|$`|$'>"),
  split: text.split(expression),
});

const readings = {
  literal: compilePattern,
  plain: (source, flags) => new RegExp(source, flags),
  python(source, flags) {
    const python = fromPython(
      (/[ims]/.test(flags) ? `(?${flags.replace('g', '')})` : '') + source,
      'replace',
    );
    return new RegExp(python.source, python.flags + (flags.includes('g') ? 'g' : ''));
  },
};

test.each(Object.keys(readings))('re2js finds what JavaScript finds, for a %s pattern', (reading) => {
  let compared = 0;
  fc.assert(
    fc.property(pattern, fc.constantFrom('', 'g', 'i', 's', 'gi', 'gm'), (source, flags) => {
      let native: RegExp;
      try {
        native = readings[reading](source.replace(/\((?!\?)/, '(?<x>'), flags, true);
      } catch {
        return;
      }
      const linearFor = linearPatterns(native);
      for (const text of [...texts, 'ſK', 'a\nb\n\n']) {
        const linear = linearFor(text);
        if (!linear) continue;
        compared++;
        expect(linear.test(text), text).toBe(text.search(native) >= 0);
        if (linear.capturesAlike) expect(uses(text, linear.expression), text).toEqual(uses(text, native));
      }
    }),
    { numRuns: 150 },
  );
  expect(compared).toBeGreaterThan(500);
});
