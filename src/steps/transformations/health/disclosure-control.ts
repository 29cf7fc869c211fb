import { configurationError, type Problem, rejectMistakes, StagerunError } from '../../../errors.js';
import { byType, call, cast, column, type Expression, literal } from '../../../frame/expression/tree.js';
import { wrongType } from '../../../frame/expression/type-errors.js';
import { warn } from '../../../frame/expression/warnings.js';
import type { Frame } from '../../../frame/frame.js';
import { ancestryOf } from '../../../frame/lineage.js';
import type { Named } from '../../../frame/lowering.js';
import {
  either,
  flag,
  integer,
  list,
  mapping,
  nothing,
  optional,
  required,
  text,
  type ValuesOf,
} from '../../../yaml/option.js';
import { columnList, parseColumnList } from '../../column-list.js';
import { columnName } from '../../column-names.js';
import type { RunContext } from '../../step.js';
import { atOption } from '../at-option.js';
import { numbersIn } from '../column-transformer/transformer-class.js';
import { rejectGroupKeys } from '../group-keys.js';
import { offendingRows } from '../offending-rows.js';
import { declareTransformation, eachTableWithRows } from '../transformation.js';

const options = {
  counts: required(columnList, 'The columns of counts: names or selectors.'),
  rates: optional(
    mapping(list(columnName, { minItems: 2, maxItems: 2 })),
    'Columns to compute from the rounded counts, as {name: [numerator, denominator]}.',
  ),
  redact_at_most: optional(integer({ minimum: 0 }), 'Counts from 1 to this are redacted. By default 7.'),
  round_to: optional(integer({ minimum: 1 }), 'The others go to the nearest multiple of this. By default 5.'),
  redact_zero: optional(flag, 'Whether 0 is redacted too. By default it stays.'),
  redact_with: optional(
    either(text, nothing),
    'What stands for a redacted value. By default *. With null it is missing, and the columns stay numbers.',
  ),
  rate_per: optional(
    integer({ minimum: 1 }),
    'What rates are out of, such as 100 for percentages. By default 1.',
  ),
  rate_decimals: optional(
    integer({ minimum: 0, maximum: 9 }),
    'The decimal places of rates. By default all.',
  ),
};

type Options = ValuesOf<typeof options>;

export const disclosureControl = declareTransformation({
  id: 'disclosure_control',
  summary: 'Redacts small counts and rounds the others, for a table that is to be published.',
  options,
  example: { counts: ['age'] },
  prepare(given, context) {
    const counts = atOption(['counts'], () => parseColumnList(given.counts));
    if (!counts.hasSelectors && counts.names.length === 0)
      throw configurationError('"counts" names no column', { at: ['counts'] });
    const rule = ruleOf(given, context.warn);
    const rates = Object.entries(given.rates ?? {}).map(([name, pair]) => [name, pair.map(String)] as const);

    function control(frame: Frame): Frame {
      const names = atOption(['counts'], () => counts.of(frame));
      atOption(['counts'], () => frame.columnsReadBy(names.map(countIn)));
      rejectUncontrolled(frame, rates, names);
      const values = [
        ...names.map((name): Named<Expression> => [name, rule.count(name)]),
        ...rates.map(([name, [top = '', bottom = '']]): Named<Expression> => [name, rule.rate(top, bottom)]),
      ];
      const changed = values.map(([name]) => name);
      warnOfDerived(frame, names, changed);
      return rejectGroupKeys(frame, changed).derive(values);
    }

    return eachTableWithRows(async (frame, run) => {
      const controlled = control(frame);
      await rejectNonCounts(frame, counts.of(frame), run);
      return controlled;
    }, control);
  },
});

function ruleOf(given: Options, warnOfOption: (problem: Problem) => void) {
  const {
    redact_at_most: limit = 7,
    round_to: unit = 5,
    redact_with: mark = '*',
    rate_per = 1,
    rate_decimals,
  } = given;
  if (mark !== null && /^\s*[+-]?\.?\d[\d.]*\s*$/.test(mark)) {
    throw configurationError('"redact_with" is a number, which would be read as a count', {
      hint: 'write a mark such as "*" or "[c]", or null',
      at: ['redact_with'],
    });
  }
  if (limit > 0 && 2 * (limit + 1) < unit) {
    warnOfOption({
      message: `a count of ${limit + 1} is rounded to 0, and will look like none`,
      hint: 'raise "redact_at_most", or lower "round_to"',
      at: ['round_to'],
    });
  }
  const isRedacted = (name: string): Expression =>
    call(
      'and',
      call('less_or_equal', countIn(name), limit),
      call('greater_or_equal', countIn(name), given.redact_zero ? 0 : 1),
    );
  const rounded = (name: string): Expression =>
    call('multiply', call('quotient', call('add', countIn(name), Math.floor(unit / 2)), unit), unit);
  const shown = (redacted: Expression, value: Expression): Expression =>
    call('if', redacted, literal(mark), mark === null ? value : cast(value, 'string'));
  return {
    count: (name: string) => shown(isRedacted(name), rounded(name)),
    rate(top: string, bottom: string) {
      // One division, so that a half is exact and always goes up.
      const scale = 10 ** (rate_decimals ?? 0);
      const scaled = call(
        'divide',
        call('multiply', cast(rounded(top), 'float'), rate_per * scale),
        rounded(bottom),
      );
      const rate = rate_decimals === undefined ? scaled : call('divide', call('round', scaled), scale);
      return shown(
        call('or', isRedacted(top), isRedacted(bottom)),
        call('if', call('greater', rounded(bottom), 0), rate, null),
      );
    },
  };
}

/** Missing for a value that is not whole. */
function countIn(name: string): Expression {
  return byType([column(name), numbersIn(name)], (value) => {
    if (value.type === 'boolean')
      throw wrongType(value, 'integer', 'count the rows first, with groupby and rollup steps');
    return cast(value, 'integer');
  });
}

function rejectUncontrolled(
  frame: Frame,
  rates: readonly Named<readonly string[]>[],
  counts: readonly string[],
): void {
  for (const [rate, pair] of rates) atOption(['rates', rate], () => frame.require(pair));
  rejectMistakes(
    rates.flatMap(([rate, pair]): Problem[] => {
      const at = ['rates', rate];
      if (counts.includes(rate))
        return [{ message: `"${rate}" is both a count and a rate`, hint: 'give the rate another name', at }];
      return pair
        .filter((name) => !counts.includes(name))
        .map((name) => ({
          message: `the rate "${rate}" uses "${name}", which is not in "counts", and would be published as it is`,
          hint: `add "${name}" to "counts"`,
          at,
        }));
    }),
  );
}

/** An exact share or total gives a redacted count away. */
function warnOfDerived(frame: Frame, counts: readonly string[], changed: readonly string[]): void {
  for (const field of frame.fields) {
    const source = !changed.includes(field.name) && ancestryOf(field).find((name) => counts.includes(name));
    if (!source) continue;
    warn({
      message: `column "${field.name}" was made from the exact counts in "${source}", and may give them away`,
      hint: 'add it to "counts" or "rates", or drop it before this step',
      at: ['counts'],
    });
  }
}

async function rejectNonCounts(frame: Frame, names: readonly string[], context: RunContext): Promise<void> {
  const problems: Problem[] = [];
  for (const name of names) {
    const isWrong = call(
      'or',
      call('less', numbersIn(name), 0),
      call('not_equal', call('is_missing', countIn(name)), call('is_missing', column(name))),
    );
    const rows = await offendingRows(frame, isWrong, name, context);
    if (rows === undefined) continue;
    problems.push({
      message: `column "${name}" of table "${frame.key}" is no count: it is negative or not whole in ${rows}`,
      hint: 'compute a share with "rates", and a difference from the rounded counts; replace codes such as -1 first',
      at: ['counts'],
    });
  }
  if (problems.length > 0) throw new StagerunError('run', problems);
}
