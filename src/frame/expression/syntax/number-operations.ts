import { withPlainSeparators } from '../convert.js';
import { PLACES, roundedTo } from '../numpy-rounding.js';
import type { ScalarFunction } from '../signatures.js';
import { byType, call, cast, type Expression, firstOf, isTrue, type Operand, strictCast } from '../tree.js';
import { isNumeric } from '../types.js';
import { evaluatedByArquero, numberOf, type Operation, type Operations, taking } from './operation.js';
import { script } from './operators.js';

const unchanged = (name: ScalarFunction): [string, Operation] => [
  name,
  taking(1, (value) => call(name, value)),
];

/** An integer is whole already, and may be too long for a float. */
function whole(name: ScalarFunction, value: Expression): Expression {
  return byType([value], (typed) => (typed.type === 'integer' ? typed : call(name, typed)));
}

const rounding = (name: ScalarFunction): [string, Operation] => [
  name,
  taking(1, (value) => whole(name, value)),
];

/** With no digits it is JavaScript's, and with them it is pandas'. They differ on halves. */
function round(value: Expression, digits?: Expression): Expression {
  if (!digits) return whole('round', value);
  const { minimum, maximum } = PLACES;
  const places = numberOf(
    digits,
    'the number of digits in op.round',
    (count) => Number.isInteger(count) && count >= minimum && count <= maximum,
    `give a whole number from ${minimum} to ${maximum}`,
  );
  return byType([value], (typed) => {
    const result = roundedTo(typed, typed.type, places);
    return typed.type === 'unknown' ? cast(result, 'unknown') : result;
  });
}

const ofFloat = (name: string): [string, Operation] => [
  name,
  taking(1, (value) => script(name, 'float', [call('divide', value, 1)])),
];

/** The number at the start of the text, read with the separators of the column's file. */
function leadingNumber(value: Expression, pattern: string, type: 'integer' | 'float'): Operand {
  return byType([value], (typed) => {
    if (type === 'float' && isNumeric(typed.type)) return cast(typed, type);
    const { decimal, thousands } = typed.field?.unparsed ?? {};
    const text = withPlainSeparators(cast(typed, 'string'), decimal, thousands);
    return strictCast(call('regex_extract', call('trim', text), pattern, '', 0), type);
  });
}

/** The start of the value's bin. The tiny addition keeps a value on an edge from falling into the bin below. */
function bin(
  value: Expression,
  min: Expression,
  max: Expression,
  step: Expression,
  offset: Operand = 0,
): Operand {
  const steps = call('add', call('add', 1e-14, call('divide', call('subtract', value, min), step)), offset);
  const start = call('add', min, call('multiply', step, call('floor', steps)));
  return firstOf(
    [
      [call('less', value, min), -Infinity],
      [call('greater', value, max), Infinity],
    ],
    cast(start, 'float'),
  );
}

export const numberOperations: Operations = {
  ...Object.fromEntries([
    ...(
      [
        'abs',
        'sqrt',
        'cbrt',
        'exp',
        'log',
        'log2',
        'log10',
        'sin',
        'cos',
        'tan',
        'asin',
        'acos',
        'atan',
      ] as const
    ).map(unchanged),
    ...(['floor', 'ceil', 'trunc'] as const).map(rounding),
    ...['sinh', 'cosh', 'tanh', 'asinh', 'acosh', 'atanh', 'expm1', 'log1p', 'fround'].map(ofFloat),
  ]),
  ...evaluatedByArquero('integer', { clz32: [1, 1] }),
  round: taking([1, 2], round),
  bin: taking([4, 5], bin),
  atan2: taking(2, (y, x) => call('atan2', y, x)),
  pow: taking(2, (base, exponent) => call('power', base, exponent)),
  sign: taking(1, (value) => call('subtract', call('greater', value, 0), call('less', value, 0))),
  degrees: taking(1, (radians) => call('divide', call('multiply', 180, radians), Math.PI)),
  radians: taking(1, (degrees) => call('divide', call('multiply', Math.PI, degrees), 180)),
  greatest: taking([1, Infinity], (...values) => call('greatest', ...values)),
  least: taking([1, Infinity], (...values) => call('least', ...values)),
  is_finite: taking(1, (value) => isTrue(call('is_finite', value))),
  is_nan: taking(1, (value) => call('is_missing', value)),
  parse_float: taking(1, (text) =>
    leadingNumber(text, '^[+-]?(?:(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][+-]?\\d+)?|Infinity)', 'float'),
  ),
  parse_int: taking([1, 2], (text, radix?: Expression) => {
    // With no radix, 0x1F is hexadecimal to JavaScript. Taken whole it is an error here, and not a 0.
    if (!radix) return leadingNumber(text, '^[+-]?(?:0[xX][\\da-fA-F]+|\\d+)', 'integer');
    return radix.kind === 'literal' && radix.value === 10
      ? leadingNumber(text, '^[+-]?\\d+', 'integer')
      : script('parse_int', 'integer', [text, radix]);
  }),
};
