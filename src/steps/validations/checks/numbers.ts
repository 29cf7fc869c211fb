import { call } from '../../../frame/expression/tree.js';
import { number, optional, required } from '../../../yaml/option.js';
import { declareCheck } from '../declare-check.js';
import {
  bound,
  columnOperand,
  columnsOfBounds,
  describeBound,
  failingUnparsed,
  operandOf,
} from '../operands.js';
import { passesEveryRow, requires } from '../rule.js';
import { eachColumn } from '../subject.js';

export const approxEq = declareCheck({
  id: 'approx_eq',
  summary: "Each value is close to a given one, by the rule of NumPy's isclose.",
  dimension: 'accuracy',
  columns: 'required',
  shorthand: 'value',
  options: {
    value: required(bound, 'A number, or {column: NAME}.'),
    atol: optional(number({ minimum: 0 }), 'The absolute tolerance. By default 1e-8.'),
    rtol: optional(
      number({ minimum: 0 }),
      'The tolerance as a share of "value". By default 1e-5, or 0 if "atol" is given.',
    ),
  },
  example: { column: 'cost', value: 200, atol: 150 },
  prepare: ({ value, atol, rtol = atol === undefined ? 1e-5 : 0 }) =>
    eachColumn({
      columns: columnsOfBounds(value),
      rules({ frame, field }) {
        const [ours, theirs] = [columnOperand(frame, field.name), operandOf(frame, value)];
        // Dividing makes floats, whose difference cannot overflow.
        const [a, b] = [call('divide', ours.value, 1), call('divide', theirs.value, 1)];
        const tolerance = call('add', atol ?? 1e-8, call('multiply', rtol, call('abs', b)));
        const isNear = call('less_or_equal', call('abs', call('subtract', a, b)), tolerance);
        const isClose = call('if', call('is_finite', b), isNear, call('equal', a, b));
        return failingUnparsed(requires(isClose, `must be close to ${describeBound(value)}`), [ours, theirs]);
      },
    }),
});

export const isFiniteNumber = declareCheck({
  id: 'is_finite',
  summary: 'No value is infinite.',
  dimension: 'validity',
  columns: 'required',
  options: {},
  example: { column: 'cost' },
  prepare: () =>
    eachColumn(({ frame, field }) => {
      const own = columnOperand(frame, field.name);
      if (field.type === 'integer') return passesEveryRow;
      return failingUnparsed(requires(call('is_finite', own.value), 'is infinite'), [own]);
    }),
});
