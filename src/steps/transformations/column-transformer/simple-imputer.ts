import { scalarOf } from '../../../frame/expression/cast.js';
import { sortable } from '../../../frame/expression/convert.js';
import {
  call,
  cast,
  column,
  type Expression,
  isPresent,
  isTrue,
  literal,
  summary,
} from '../../../frame/expression/tree.js';
import type { Cell, Field } from '../../../frame/expression/types.js';
import { inZoneOf } from '../../../frame/expression/zoned.js';
import type { Frame } from '../../../frame/frame.js';
import type { Named } from '../../../frame/lowering.js';
import { vectorNamed } from '../../../frame/table/table.js';
import { type DataValue, flag, oneOf, optional, type Scalar, scalar } from '../../../yaml/option.js';
import { WrittenValue } from '../../../yaml/written-value.js';
import { cellFor, scalarFor } from '../scalar-cells.js';
import { type Substitution, substitute } from '../substitution.js';
import { statisticsOf } from './statistics.js';
import { declareClass, numbersIn } from './transformer-class.js';

export const simpleImputer = declareClass({
  name: 'SimpleImputer',
  kwds: {
    strategy: optional(
      oneOf('mean', 'median', 'most_frequent', 'constant'),
      'What fills a missing value. By default the mean.',
    ),
    fill_value: optional(
      scalar,
      'For constant: by default 0, or "missing_value" if one of the columns is text.',
    ),
    missing_values: optional(scalar, 'The value to treat as missing, such as -1. By default null.'),
    add_indicator: optional(
      flag,
      'Adds a column of 1 and 0 for each column in which the fit saw a missing value.',
    ),
    keep_empty_features: optional(
      flag,
      'Keeps a column in which the fit saw no value, which is otherwise dropped.',
    ),
    copy: optional(flag, 'No effect.'),
  },
  learns: { fill: scalar, dropped: flag, had_gaps: flag },
  create(
    { strategy = 'mean', fill_value = null, missing_values = null, add_indicator, keep_empty_features },
    columns,
  ) {
    const needsNumbers = strategy === 'mean' || strategy === 'median';
    const markerIn = (field: Field): Cell | undefined => cellFor(inZoneOf(field, missing_values), field.type);

    function isMissing(field: Field): Expression {
      const marker = markerIn(field);
      if (marker === null) return call('is_missing', column(field.name));
      return marker === undefined
        ? literal(false)
        : isTrue(call('equal', column(field.name), literal(marker, field.type)));
    }

    const presentValues = (field: Field): Expression =>
      call('if', isMissing(field), null, column(field.name));
    const typed = (frame: Frame): Frame =>
      needsNumbers ? frame.derive(columns.map((name) => [name, numbersIn(name)])) : frame;

    function filling(field: Field, fill: DataValue): Substitution {
      const marker = markerIn(field);
      return {
        field,
        swaps: marker === undefined ? [] : [[marker, fill]],
        isLearnt: strategy !== 'constant',
      };
    }

    async function fills(frame: Frame, fields: readonly Field[]): Promise<Scalar[]> {
      if (needsNumbers) {
        const average = (values: Expression) => [
          strategy === 'mean' ? summary('mean', values) : summary('quantile', values, 0.5),
        ];
        const statistics = await statisticsOf(frame, columns, average, (name) =>
          presentValues(frame.field(name)),
        );
        return statistics.map((figures) => figures?.[0] ?? null);
      }
      const constant = fill_value ?? (fields.some(({ type }) => type === 'string') ? 'missing_value' : 0);
      const values: Scalar[] = [];
      for (const field of fields) {
        values.push(
          strategy === 'constant'
            ? constant instanceof WrittenValue && field.type === 'string'
              ? constant.text
              : scalarOf(literal(scalarFor(constant, field.type)).value, 'unknown')
            : await mostFrequent(frame, presentValues(field)),
        );
      }
      return values;
    }

    return {
      trace(frame) {
        const input = typed(frame);
        if (add_indicator || !keep_empty_features) return undefined;
        if (needsNumbers) return columns.map((name) => [name, numbersIn(name)]);
        return input.require(columns).map(({ name }) => [name, cast(column(name), 'unknown')]);
      },
      async fit(input, { log }) {
        const frame = typed(input);
        const fields = frame.require(columns);
        const values = await fills(frame, fields);
        const [rows, ...seen] = await frame.summarise([
          summary('count'),
          ...fields.flatMap((field) => [
            summary('max', isPresent(presentValues(field))),
            summary('max', isMissing(field)),
          ]),
        ]);
        return columns.map((column, index) => {
          const dropped = rows !== 0 && !seen[2 * index] && !keep_empty_features;
          if (dropped) {
            log.warn({
              message: `column "${column}" of table "${frame.key}" has no values to fit on, so the SimpleImputer drops it`,
              hint: 'to keep it, add "keep_empty_features: true" to the "kwds"',
              mention: column,
            });
          }
          const fill = values[index] ?? (keep_empty_features ? 0 : null);
          return { column, fill, dropped, had_gaps: seen[2 * index + 1] === true };
        });
      },
      async transform(frame, learnt, { log }) {
        const input = typed(frame);
        const kept = learnt.filter(({ dropped }) => !dropped);
        const filled = await substitute(
          input,
          kept.map(({ column, fill }) => filling(input.field(column), fill)),
          log,
        );
        const indicators = learnt
          .filter(({ had_gaps }) => add_indicator && had_gaps)
          .map(
            ({ column }): Named<Expression> => [
              `missingindicator_${column}`,
              cast(isMissing(input.field(column)), 'float'),
            ],
          );
        return { frame: input, values: [...filled, ...indicators] };
      },
    };
  },
});

/** Of equally frequent values, the least. */
async function mostFrequent(frame: Frame, values: Expression): Promise<Scalar> {
  const counts = frame
    .filter(isPresent(values))
    .groupBy([['value', values]])
    .aggregate([['count', summary('count')]]);
  const top = await counts
    .sort([{ by: column('count'), descending: true }, { by: sortable(column('value')) }])
    .slice(0, 1)
    .collect();
  return scalarOf(vectorNamed(top, 'value').get(0), counts.field('value').type);
}
