import { configurationError } from '../../../errors.js';
import { call, column, type Expression, literal } from '../../../frame/expression/tree.js';
import type { Field } from '../../../frame/expression/types.js';
import { plainOf } from '../../../yaml/written-value.js';
import { fromPython } from '../../schema/python-pattern.js';
import { atOption } from '../at-option.js';
import { eachTable, type TransformationStep } from '../transformation.js';
import type { Replacement } from './replace-arguments.js';

interface Rewrite {
  readonly column: string | undefined;
  /** Takes the value as it was, which decides whether it matches, and as earlier patterns have left it. */
  readonly apply: (original: Expression, current: Expression) => Expression;
}

/** `replace` with regular expressions. As in pandas, it skips columns that are not text. */
export function replacingPatterns(replacements: readonly Replacement[], option: string): TransformationStep {
  const rewrites = replacements.map((replacement) => atOption([option], () => rewriteOf(replacement)));
  function rewritten({ name, type }: Field): Expression {
    const original = column(name);
    if (type !== 'string') return original;
    return rewrites
      .filter((rewrite) => rewrite.column === undefined || rewrite.column === name)
      .reduce((current, { apply }) => apply(original, current), original);
  }
  return eachTable((frame) => frame.derive(frame.fields.map((field) => [field.name, rewritten(field)])));
}

function rewriteOf({ column, meanings: [pattern], to }: Replacement): Rewrite {
  if (pattern === null || Number.isNaN(pattern)) {
    throw configurationError(`a regular expression must be text, not ${pattern}`, {
      hint: 'put it in quotes, or replace such values in a step with no "regex"',
    });
  }
  const { source, flags } = fromPython(String(pattern), 'replace');
  const substitute = typeof plainOf(to) === 'string' ? withGroups(String(to), source, flags) : undefined;
  // Anything but text takes the place of the whole value.
  const whole = literal(to === null || Number.isNaN(to) ? null : String(to), 'string');
  return {
    column,
    apply(original, current) {
      const changed =
        substitute === undefined ? whole : call('regex_replace', current, source, `${flags}g`, substitute);
      return call('if', call('matches', original, source, flags), changed, current);
    },
  };
}

const ESCAPES = new Map([
  ['\\\\', '\\'],
  ['\\n', '\n'],
  ['\\r', '\r'],
  ['\\t', '\t'],
  ['$', '$$'],
]);

/** Python's `\1` and `\g<name>` as JavaScript spells them. */
function withGroups(replacement: string, source: string, flags: string): string {
  const anyMatch = new RegExp(`|${source}`, flags).exec('');
  return replacement.replace(
    /\$|\\(?:g<(\w+)>|([1-9]\d?)|[\\\w])/g,
    (written, name?: string, number?: string) => {
      const group = name ?? number ?? '';
      if (group === '0') return '$&';
      if (/^\d\d?$/.test(group) && Number(group) < (anyMatch?.length ?? 0))
        return `$${group.padStart(2, '0')}`;
      if (Object.hasOwn(anyMatch?.groups ?? {}, group)) return `$<${group}>`;
      const escaped = ESCAPES.get(written);
      if (escaped !== undefined) return escaped;
      throw configurationError(`the new value has ${written}, which is no group of the regular expression`, {
        hint: 'write \\1 for the first group, and \\\\ for a backslash',
      });
    },
  );
}
