// What every view says of a table, as plain text in sections. A view only lays it out.
import { counted, grouped, percent, shortened } from '../../messages.js';
import type { Scalar } from '../../yaml/option.js';
import { differs, type RowCase, type Shift, type Sides, type TableDiff } from '../compare/table-diff.js';

const MAX_WIDTH = 40;
const CONTEXT = 10;
const CATEGORIES_SHOWN = 5;
const MISSING = '(missing)';

export interface Section {
  readonly title: string;
  readonly headings: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

/** What the two tables are called, and the rows that only one of them has. */
export type Words = Readonly<Record<'before' | 'after' | 'added' | 'removed', string>>;

const WORDS: Words = { before: 'before', after: 'after', added: 'added', removed: 'removed' };

export function summaryOf(diff: TableDiff, words = WORDS): string {
  const { before, after, added, removed, changed } = diff.rows;
  const size = before === after ? counted(after, 'row') : `${grouped(before)} → ${counted(after, 'row')}`;
  if (!differs(diff)) return `no differences in ${size}`;
  const counts = `${size}: ${grouped(added)} ${words.added}, ${grouped(removed)} ${words.removed}`;
  if (diff.key.length > 0)
    return `${counts}, ${grouped(changed)} changed, by ${diff.key.map(visible).join(', ')}`;
  return added > 0 && removed > 0 ? `${counts}; with no key, a changed row counts as both` : counts;
}

export function sectionsOf({ key, rows, columns, cases }: TableDiff, words = WORDS): Section[] {
  const titled = (kind: keyof typeof cases) =>
    `${kind === 'changed' ? kind : words[kind]} rows${cases[kind].length < rows[kind] ? `, the first ${cases[kind].length} of ${grouped(rows[kind])}` : ''}`;
  return [
    {
      title: 'columns',
      headings: ['column', 'change'],
      rows: [
        ...columns.added.map(({ name, type }) => [visible(name), `${words.added}, as ${type}`]),
        ...columns.removed.map(({ name, type }) => [visible(name), `${words.removed}, as ${type}`]),
        ...columns.retyped.map(({ name, before, after }) => [
          visible(name),
          `retyped from ${before} to ${after}`,
        ]),
        ...columns.changed.map(({ name, rows }) => [visible(name), `changed in ${counted(rows, 'row')}`]),
      ],
    },
    {
      title: 'shifts',
      headings: ['column', 'measure', words.before, words.after],
      rows: columns.shifts.flatMap((shift) => shiftRows(shift).map((row) => [visible(shift.name), ...row])),
    },
    {
      title: titled('changed'),
      headings: ['row', ...key.map(visible), 'column', words.before, words.after],
      rows: cases.changed.flatMap((one) =>
        one.values.map((values) => [
          grouped(one.row.after),
          ...one.key.map(({ value }) => valueText(value)),
          visible(values.column),
          ...pairText(values),
        ]),
      ),
    },
    { title: titled('removed'), ...wholeRows(cases.removed) },
    { title: titled('added'), ...wholeRows(cases.added) },
  ].filter((section) => section.rows.length > 0);
}

/** In quotes and with escapes, where something in it would not be seen or would break a line. */
export function visible(text: string): string {
  if (text !== '' && text !== MISSING && !/^[ "]| $| {2}|(?! )[\p{C}\p{Z}]/u.test(text)) return text;
  return JSON.stringify(text).replace(
    /(?! )[\p{C}\p{Z}]/gu,
    (character) => `\\u${character.codePointAt(0)?.toString(16).padStart(4, '0')}`,
  );
}

function shiftRows({ missing, mean, categories = [] }: Shift): string[][] {
  const rest = categories.length - CATEGORIES_SHOWN;
  return [
    ...(missing
      ? [['missing', ...toldApart(missing, percent, (share) => `${significant(share * 100, 6)}%`)]]
      : []),
    ...(mean ? [['mean', ...toldApart(mean, (value) => significant(value, 6), String)]] : []),
    ...categories
      .slice(0, CATEGORIES_SHOWN)
      .map(({ value, before, after }) => [`rows with ${valueText(value)}`, grouped(before), grouped(after)]),
    ...(rest > 0 ? [[`and ${counted(rest, 'more value')}`, '', '']] : []),
  ];
}

function toldApart<Value>(
  { before, after }: Sides<Value>,
  short: (value: Value) => string,
  long: (value: Value) => string,
): string[] {
  return [before, after].map((value) => (short(before) === short(after) ? long : short)(value));
}

function significant(value: Scalar, digits: number): string {
  return String(typeof value === 'number' ? Number(value.toPrecision(digits)) : value);
}

function wholeRows(cases: readonly RowCase[]): Omit<Section, 'title'> {
  return {
    headings: ['row', ...(cases[0]?.values ?? []).map(({ column }) => visible(column))],
    rows: cases.map(({ row, values }) => [grouped(row), ...values.map(({ value }) => valueText(value))]),
  };
}

function valueText(value: Scalar): string {
  return value === null ? MISSING : visible(shortened(String(value), MAX_WIDTH));
}

/** Long texts are shown from just before the place where they part. */
function pairText({ before, after }: Sides<Scalar>): string[] {
  if (typeof before !== 'string' || typeof after !== 'string') return [before, after].map(valueText);
  const [old, now] = [[...before], [...after]];
  let shared = 0;
  while (shared < old.length && old[shared] === now[shared]) shared++;
  if (shared < MAX_WIDTH - CONTEXT) return [before, after].map(valueText);
  return [old, now].map((characters) => valueText(`…${characters.slice(shared - CONTEXT).join('')}`));
}
