import { configurationError, runError } from '../../../errors.js';
import { MAX_COLUMNS } from '../../../formats/limits.js';
import { type Expression, summary } from '../../../frame/expression/tree.js';
import type { Frame, Selection } from '../../../frame/frame.js';
import type { Named } from '../../../frame/lowering.js';
import { counted } from '../../../messages.js';
import { flag, integer, list, optional, required, text } from '../../../yaml/option.js';
import { selection } from '../../selection.js';
import { eachTableWithRows } from '../transformation.js';
import { checkedLists, itemOf, LISTS_NEED_MEMORY, lengthOf, withLists } from './lists.js';
import { nameOf, parseValueList } from './values.js';
import { declareVerb } from './verb.js';

export const spread = declareVerb({
  id: 'spread',
  summary: 'Gives each item of a list a column.',
  parameters: ['values', 'options'],
  options: {
    values: required(selection, 'Columns of lists, or {name: expression}.'),
    as: optional(list(text, { minItems: 1 }), 'The names of the new columns. By default NAME_1, NAME_2, …'),
    limit: optional(integer({ minimum: 1 }), 'Keeps only the first so many items.'),
    drop: optional(flag, 'Set it to false to keep the column that is spread.'),
  },
  example: { values: { postcode: "d => op.split(d.postcode, ' ')" }, as: ['outward', 'inward'] },
  prepare({ values: given, as: names = [], limit, drop = true }) {
    const valuesOf = parseValueList(given);
    const most = limit ?? (names.length || Infinity);
    const spreadOut = (frame: Frame, lists: Frame, widths: ReadonlyMap<string, number>): Frame => {
      if (names.length > 0 && widths.size > 1)
        throw configurationError('"as" names the parts of one column', {
          mention: 'as',
          hint: 'use a step for each',
        });
      const partsOf = (name: string): Named<Expression>[] =>
        Array.from({ length: Math.min(most, Math.max(names.length, widths.get(name) ?? 0)) }, (_, index) => [
          names[index] ?? `${name}_${index + 1}`,
          itemOf(name, index),
        ]);
      return lists.select(
        [...new Set([...frame.names, ...widths.keys()])].flatMap((name): Selection[] =>
          widths.has(name) ? [...(drop || !frame.has(name) ? [] : [name]), ...partsOf(name)] : [name],
        ),
      );
    };
    const step = eachTableWithRows(
      async (frame) => {
        const values = valuesOf(frame);
        const lists = checkedLists(await withLists(frame, values).materialise(), values);
        const longest = await lists.summarise(values.map(([name]) => summary('max', lengthOf(name))));
        const widths = new Map(values.map(([name], index) => [name, Number(longest[index])]));
        for (const [name, width] of widths) {
          const found = `"${name}" has up to ${counted(width, 'item')}`;
          if (Math.min(width, most) > MAX_COLUMNS)
            throw runError(found, { hint: 'set "limit", or use unroll' });
          if (width <= most || limit !== undefined) continue;
          throw runError(`${found}, but "as" names only ${names.length}`, {
            mention: name,
            hint: `name more, or set "limit: ${names.length}" to drop the rest`,
          });
        }
        return spreadOut(frame, lists, widths);
      },
      (frame) => {
        const values = valuesOf(frame);
        const result = spreadOut(
          frame,
          withLists(frame, values),
          new Map(values.map(nameOf).map((name) => [name, 0])),
        );
        return most <= names.length ? result : undefined;
      },
    );
    return { ...step, inMemoryBecause: LISTS_NEED_MEMORY, bringsNewValues: true };
  },
});
