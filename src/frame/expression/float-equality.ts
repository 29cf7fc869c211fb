// In floats, 0.1 + 0.2 is not 0.3.
import type { ScalarFunction } from './signatures.js';
import type { Expression, Summary, Typed } from './tree.js';
import { warn } from './warnings.js';
import { partBeingTyped, writtenAs } from './written.js';

const EQUALITY = /^(?:[=!]==?|op\.equal)$/;
const ADDING_UP: readonly Summary['name'][] = ['sum', 'running_sum', 'rolling_sum', 'mean', 'product'];
const PASSING_ON: readonly ScalarFunction[] = ['abs', 'if', 'choose', 'coalesce', 'least', 'greatest'];

/** `args` are those of the call, with their types. */
export function warnOfFloatEquality(
  call: Extract<Expression, { kind: 'call' }>,
  args: readonly Typed[],
): void {
  const written = call.name === 'equal' ? partBeingTyped() : undefined;
  if (!written || !EQUALITY.test(written.name) || args.some(({ type }) => type === 'unknown')) return;
  const isComputed = args.some((value, index) => {
    const given = call.args[index];
    return given?.kind === 'summary'
      ? value.type === 'float' && ADDING_UP.includes(given.name)
      : isRounded(value);
  });
  if (!isComputed) return;
  warn({
    message: `${written.text} compares the result of float arithmetic, in which 0.1 + 0.2 is not 0.3`,
    hint: 'for money, give the columns a "dtype" such as decimal(12,2), in which +, - and * are exact; else derive the result and check it with approx_eq',
  });
}

/** Whether a value may be off by a rounding error. `seen` spares a second look at a part that is used twice. */
function isRounded(value: Typed, seen = new Set<Typed>()): boolean {
  if (value.kind !== 'call' || value.type !== 'float' || seen.has(value)) return false;
  seen.add(value);
  if (writtenAs(value)?.name.endsWith('round')) return false;
  const [a, b] = value.args;
  const isInherited = () => value.args.some((argument) => isRounded(argument, seen));
  switch (value.name) {
    case 'add':
    case 'subtract':
      // A sign is spelt as 0 - x or x + 0.
      return (
        !value.args.some((argument) => argument.kind === 'literal' && argument.value === 0) || isInherited()
      );
    case 'remainder':
      return !isWhole(b) || isInherited();
    case 'divide':
      // One whole number over another is the nearest float, as in op.round(d.x * 100) / 100.
      return !isWhole(a) || !isWhole(b);
    case 'multiply':
    case 'power':
      return !value.args.every(isWhole);
    default:
      return PASSING_ON.includes(value.name) && isInherited();
  }
}

function isWhole(value: Typed | undefined): boolean {
  if (value?.kind === 'literal') return Number.isInteger(value.value);
  return value?.kind === 'cast' && value.args[0].type === 'integer';
}
