import { configurationError } from '../../../errors.js';
import {
  call,
  cast,
  column,
  type Expression,
  isPresent,
  isTrue,
  summary,
} from '../../../frame/expression/tree.js';
import type { Frame } from '../../../frame/frame.js';
import { counted } from '../../../messages.js';
import { flag, optional, required, text, toList } from '../../../yaml/option.js';
import { columnNames, toNames } from '../../column-names.js';
import { declareCheck } from '../declare-check.js';
import { inOneType, matchKeys } from '../key-match.js';
import type { RowRule } from '../rule.js';
import type { Subject } from '../subject.js';

export const matchesReference = declareCheck({
  id: 'matches_reference',
  summary: 'Each cell equals that of the row with the same key in a gold-standard table.',
  dimension: 'accuracy',
  columns: 'optional',
  options: {
    on: required(columnNames, 'The key: a column, or columns, that both tables have.'),
    path: optional(text, 'The file that holds the reference.'),
    other: optional(text, 'The key of the table that holds it, in place of "path".'),
    allow_unmatched: optional(flag, 'Whether a row that the reference lacks passes. False by default.'),
  },
  example: { on: 'ward', other: 'wards' },
  prepare({ on, path, other, allow_unmatched = false }, context) {
    const keys = toNames(on);
    const name = path ?? other;
    if (name === undefined || (path !== undefined && other !== undefined)) {
      throw configurationError('matches_reference takes its reference from either "path" or "other"', {
        hint: 'give one of them',
        at: [],
      });
    }
    if (keys.length === 0) throw configurationError('"on" names no column', { at: ['on'] });
    if (path !== undefined) context.dependOn(path, { columns: keys });
    return {
      otherTables: toList(other),
      rules({ frame, table, ...subject }) {
        frame.require(keys);
        if (other !== undefined)
          return comparisons({ ...subject, frame }, table(other), keys, allow_unmatched);
        // The file may not exist yet. This verdict only marks the keys as read.
        return { columns: keys, passed: true, message: '' };
      },
      async rulesFromRows(subject, { load }) {
        const reference = path === undefined ? subject.table(name) : (await load(path)).named(path);
        await rejectRepeatedKeys(reference, keys);
        return comparisons(subject, reference, keys, allow_unmatched, other);
      },
    };
  },
});

async function rejectRepeatedKeys(reference: Frame, keys: readonly string[]): Promise<void> {
  const repeated = await reference
    .filter(hasKey(keys))
    .groupBy(keys.map((key, index) => [String(index), column(key)]))
    .aggregate([['rows', summary('count')]])
    .filter(call('greater', column('rows'), 1))
    .count();
  if (repeated === 0) return;
  throw configurationError(
    `the reference "${reference.key}" has ${counted(repeated, 'key')} on more than one row`,
    {
      hint: 'add to "on" the columns that tell those rows apart',
    },
  );
}

function hasKey(keys: readonly string[]): Expression {
  return call('and', ...keys.map((key) => isPresent(column(key))));
}

function comparisons(
  { frame, names, columns }: Pick<Subject, 'frame' | 'names' | 'columns'>,
  reference: Frame,
  keys: readonly string[],
  allowsUnmatched: boolean,
  table?: string,
): RowRule[] {
  // `columns` is `names` itself where the user named none.
  const compared =
    columns === names ? names.filter((name) => reference.has(name) && !keys.includes(name)) : columns;
  const pairOf = (name: string) => inOneType(frame.field(name), reference.field(name));
  const pairs = compared.map(pairOf);
  const matched = matchKeys(
    frame,
    reference,
    keys.map(pairOf),
    pairs.map(([, theirs]) => theirs),
  );
  const cells = compared.map((name, index): RowRule => {
    const [ours = column(name), theirs = column(name)] = [pairs[index]?.[0], matched.values[index]];
    return {
      frame: matched.frame,
      columns: [name],
      appliesTo: matched.found,
      fails: call(
        'and',
        matched.found,
        isPresent(column(name)),
        call('not', isTrue(call('equal', ours, theirs))),
      ),
      reason: `differs from ${reference.key}`,
      detail: call('concat', `${reference.key} has `, call('coalesce', cast(theirs, 'string'), 'no value')),
    };
  });
  if (!allowsUnmatched) {
    const fails = call('and', hasKey(keys), call('not', matched.found));
    const parent =
      table === undefined ? undefined : { table, columns: keys.map((key) => [key, key] as const) };
    return [
      { frame: matched.frame, columns: keys, parent, fails, reason: `is not in ${reference.key}` },
      ...cells,
    ];
  }
  if (cells.length > 0) return cells;
  throw configurationError(`the reference "${reference.key}" shares no column with the table but its key`);
}
