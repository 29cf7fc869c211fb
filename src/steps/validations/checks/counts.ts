import { configurationError } from '../../../errors.js';
import { holdsNoValue } from '../../../frame/expression/convert.js';
import { countWhere, summary } from '../../../frame/expression/tree.js';
import { counted, grouped } from '../../../messages.js';
import { number, optional, required, text } from '../../../yaml/option.js';
import { declareCheck } from '../declare-check.js';
import { groupsOfBoth, verdictOnGroups } from '../groups.js';
import { countLimits, figure, rangeOf } from '../limits.js';
import type { Verdict } from '../rule.js';
import { type CheckBody, eachColumn } from '../subject.js';

const share = number({ minimum: 0, maximum: 1 });

function percentage(fraction: number): string {
  return `${figure(fraction * 100)}%`;
}

/** A verdict on the numbers of rows of this table and another, or of each group in them. */
function comparingCounts(other: string, verdictOf: (ours: number, theirs: number) => Verdict): CheckBody {
  return {
    otherTables: [other],
    rules({ frame, table, groupby }) {
      if (groupby.length > 0) groupsOfBoth(frame, table(other), groupby);
      return [];
    },
    async rulesFromRows({ selected, table, groupby }) {
      if (groupby.length === 0) return verdictOf(await selected.count(), await table(other).count());
      const { groups } = groupsOfBoth(selected, table(other), groupby);
      return verdictOnGroups(groups, ({ measured: [ours, theirs] }) =>
        verdictOf(Number(ours), Number(theirs)),
      );
    },
  };
}

export const rowCount = declareCheck({
  id: 'row_count',
  summary: 'The table has so many rows, or as many as another table.',
  dimension: 'completeness',
  columns: 'none',
  comparesRows: true,
  takesGroups: true,
  shorthand: 'exact_value',
  options: {
    ...countLimits('number of rows'),
    other: optional(text, 'In place of bounds: the key of a table that must have as many rows.'),
  },
  example: { min_value: 1 },
  prepare({ other, ...limits }) {
    if (other !== undefined) {
      if ((limits.min_value ?? limits.max_value ?? limits.exact_value) !== undefined)
        throw configurationError('"other" is given with a bound', {
          hint: 'write a row_count for each',
          at: ['other'],
        });
      return comparingCounts(other, (count, theirs) => ({
        passed: count === theirs,
        message: `has ${counted(count, 'row')}, and must have as many as "${other}", which has ${grouped(theirs)}`,
        figures: { count, other_count: theirs },
      }));
    }
    const { holds, words } = rangeOf(limits);
    const verdictOf = (count: number) => ({
      passed: holds(count),
      message: `has ${counted(count, 'row')}, and must have ${words}`,
      figures: { count },
    });
    return {
      rules: () => ({ measures: [summary('count')], verdictOf: ([count]) => verdictOf(Number(count)) }),
    };
  },
});

export const nullFraction = declareCheck({
  id: 'null_fraction',
  summary: 'No more than a share of the values is missing.',
  dimension: 'completeness',
  columns: 'optional',
  comparesRows: true,
  takesGroups: true,
  shorthand: 'max_value',
  options: {
    max_value: optional(share, 'The greatest share that may be missing, from 0 to 1.'),
    min_value: optional(share, 'The least share that must be missing.'),
  },
  example: { column: 'age', max_value: 0.25 },
  prepare(limits) {
    const { holds, words } = rangeOf(limits, percentage);
    return eachColumn(({ field }) => ({
      measures: [summary('count'), countWhere(holdsNoValue(field))],
      verdictOf([rows, absent]) {
        const missing = Number(absent);
        const fraction = missing === 0 ? 0 : missing / Number(rows);
        const message = `${percentage(fraction)} is missing, and that must be ${words}`;
        return { passed: holds(fraction), message, figures: { missing, fraction } };
      },
    }));
  },
});

export const cardinality = declareCheck({
  id: 'cardinality',
  summary: 'A column has so many distinct values, not counting a missing one.',
  dimension: 'uniqueness',
  columns: 'required',
  comparesRows: true,
  takesGroups: true,
  shorthand: 'exact_value',
  options: countLimits('number of distinct values'),
  example: { column: 'ward', min_value: 2, max_value: 10 },
  prepare(limits) {
    const { holds, words } = rangeOf(limits);
    const verdictOf = (count: number) => ({
      passed: holds(count),
      message: `has ${counted(count, 'distinct value')}, and must have ${words}`,
      figures: { count },
    });
    return eachColumn(({ value }) => ({
      measures: [summary('count_distinct', value)],
      verdictOf: ([count]) => verdictOf(Number(count)),
    }));
  },
});

export const splitRatio = declareCheck({
  id: 'split_ratio',
  summary: 'The table holds a given share of the rows of two tables, as train does of train and test.',
  dimension: 'consistency',
  columns: 'none',
  comparesRows: true,
  takesGroups: true,
  options: {
    other: required(text, 'The key of the other table.'),
    size: required(share, 'The share of all their rows that this table should hold, as in "split".'),
    tolerance: optional(share, 'How far the share may be from "size". By default 0.05.'),
  },
  example: { other: 'wards', size: 0.7 },
  prepare: ({ other, size, tolerance = 0.05 }) =>
    comparingCounts(other, (ours, theirs) => {
      if (ours + theirs === 0) return { passed: false, message: `neither it nor table "${other}" has a row` };
      const found = ours / (ours + theirs);
      return {
        // In floats, 0.75 is more than 0.05 from 0.8.
        passed: Math.abs(found - size) <= tolerance + 1e-12,
        message: `holds ${percentage(found)} of its own and "${other}"'s rows, and must hold ${percentage(size)} ± ${percentage(tolerance)}`,
        figures: { share: found },
      };
    }),
});
