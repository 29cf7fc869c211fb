import { configurationError } from '../../../errors.js';
import {
  call,
  cast,
  column,
  countWhere,
  type Expression,
  isPresent,
  literal,
  summary,
} from '../../../frame/expression/tree.js';
import { unparsedError } from '../../../frame/expression/type-errors.js';
import { type Field, isNumeric, isTemporal } from '../../../frame/expression/types.js';
import type { Frame } from '../../../frame/frame.js';
import { anything, mapping, number, oneOf, optional, text } from '../../../yaml/option.js';
import { columnName } from '../../column-names.js';
import { declareCheck } from '../declare-check.js';
import { groupsOfBoth, verdictOnGroups } from '../groups.js';
import { figure } from '../limits.js';
import type { Verdict } from '../rule.js';
import { twoSamplePValue } from '../statistics/kolmogorov-smirnov.js';
import { eachColumn } from '../subject.js';

/** A category that one table lacks counts as this share of it, since the logarithm of 0 is infinite. */
const LEAST_SHARE = 1e-4;

const [ours, theirs] = [column('ours'), column('theirs')];

type Sample = readonly [frame: Frame, name: string];

/** One row for each value, with how often each table has it. */
function frequencies([frame, name]: Sample, [reference, otherName]: Sample, asText: boolean): Frame {
  const side = (table: Frame, own: string, isOurs: boolean) =>
    table.filter(isPresent(column(own))).select([
      ['value', asText ? cast(column(own), 'string') : column(own)],
      ['is ours', literal(isOurs)],
    ]);
  return side(frame, name, true)
    .concat([side(reference, otherName, false)])
    .groupBy(['value'])
    .aggregate([
      ['ours', countWhere(column('is ours'))],
      ['theirs', countWhere(call('not', column('is ours')))],
    ]);
}

async function kolmogorovSmirnov(counts: Frame, m: number, n: number, alpha: number): Promise<Verdict> {
  const scaled = (count: Expression, by: number) => call('multiply', summary('running_sum', count), by);
  const gaps = counts
    .sort([{ by: column('value') }])
    .select([['gap', call('abs', call('subtract', scaled(ours, n), scaled(theirs, m)))]]);
  const gap = Number((await gaps.summarise([summary('max', column('gap'))]))[0]);
  const [statistic, p_value] = [gap / (m * n), twoSamplePValue(gap, m, n)];
  const message = `Kolmogorov–Smirnov D = ${figure(statistic)}, p = ${figure(p_value)}, and p must be at least ${alpha}`;
  return { passed: p_value >= alpha, message, figures: { statistic, p_value } };
}

async function stabilityIndex(counts: Frame, m: number, n: number, threshold: number): Promise<Verdict> {
  const share = (count: Expression, total: number) =>
    call('if', call('equal', count, 0), LEAST_SHARE, call('divide', count, total));
  const [p, q] = [share(ours, m), share(theirs, n)];
  const term = call('multiply', call('subtract', p, q), call('log', call('divide', p, q)));
  const psi = Number((await counts.summarise([summary('sum', term)]))[0]);
  const message = `the population stability index is ${figure(psi)}, and must be at most ${threshold}`;
  return { passed: psi <= threshold, message, figures: { psi } };
}

export const drift = declareCheck({
  id: 'drift',
  summary: 'A column is distributed as it is in a reference table.',
  dimension: 'consistency',
  columns: 'required',
  comparesRows: true,
  takesGroups: true,
  options: {
    other: optional(text, 'The key of the reference table.'),
    path: optional(text, 'In place of "other": a file that holds the reference table.'),
    load: optional(mapping(anything), 'How to read that file, with the options of "load".'),
    other_column: optional(columnName, 'Its column, if the name differs.'),
    method: optional(
      oneOf('ks', 'psi'),
      'By default ks (Kolmogorov–Smirnov) for numbers and dates, and psi for the rest.',
    ),
    alpha: optional(
      number({ exclusiveMinimum: 0, exclusiveMaximum: 1 }),
      'For ks: a p-value below this fails. By default 0.05.',
    ),
    threshold: optional(
      number({ minimum: 0 }),
      'For psi: a population stability index above this fails. By default 0.2.',
    ),
  },
  example: { column: 'ward', other: 'wards' },
  prepare({ other, path, load, other_column, method, alpha, threshold }, context) {
    const source = other ?? path;
    if (source === undefined || (other !== undefined && (path ?? load) !== undefined))
      throw configurationError('drift needs one reference table', {
        hint: 'give either "other" or "path"',
        at: [],
      });
    if (path !== undefined) context.dependOn(path);
    const nameThere = (name: string) => String(other_column ?? name);

    async function compare(selected: Frame, reference: Frame, field: Field): Promise<Verdict> {
      const [value, theirField] = [column(field.name), reference.field(nameThere(field.name))];
      const [m] = await selected.summarise([summary('count_present', value)]);
      const [n] = await reference.summarise([summary('count_present', column(theirField.name))]);
      if (m === 0 || n === 0)
        return { passed: false, message: `${m === 0 ? 'it' : `"${source}"`} has no values to compare` };
      const isOrdered = [field, theirField].some(
        ({ type, unparsed }) => isNumeric(type) || isTemporal(type) || unparsed,
      );
      const usesKs = (method ?? (isOrdered ? 'ks' : 'psi')) === 'ks';
      if ((usesKs ? threshold : alpha) !== undefined && (usesKs ? alpha : threshold) === undefined) {
        const [given, meant] = usesKs ? ['threshold', 'psi'] : ['alpha', 'ks'];
        throw configurationError(`"${given}" has no effect on column "${field.name}"`, {
          hint: `it is for "method: ${meant}"`,
        });
      }
      const unreadable = usesKs && (unparsedError(field) ?? unparsedError(theirField));
      if (unreadable) throw unreadable;
      // A join of the real columns puts their names in the message if their types differ.
      if (usesKs) selected.join(reference, { type: 'semi', on: [[value, column(theirField.name)]] });
      const counts = frequencies([selected, field.name], [reference, theirField.name], !usesKs);
      return usesKs
        ? kolmogorovSmirnov(counts, Number(m), Number(n), alpha ?? 0.05)
        : stabilityIndex(counts, Number(m), Number(n), threshold ?? 0.2);
    }

    return eachColumn({
      otherTables: other === undefined ? [] : [other],
      rules({ table, field, groupby }) {
        if (other !== undefined) table(other).require([nameThere(field.name), ...groupby]);
        return [];
      },
      async rulesFromRows({ selected, table, field, groupby }, run) {
        const reference = other === undefined ? await run.load(source, load) : table(other);
        if (groupby.length === 0) return compare(selected, reference, field);
        const { groups, rowsOf } = groupsOfBoth(selected, reference, groupby);
        return verdictOnGroups(groups, (group) =>
          group.rows === 0 ? undefined : compare(...rowsOf(group), field),
        );
      },
    });
  },
});
