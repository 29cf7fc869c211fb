import { configurationError } from '../../../errors.js';
import { column } from '../../../frame/expression/tree.js';
import type { Frame, Selection } from '../../../frame/frame.js';
import { optional, required, type ValuesOf } from '../../../yaml/option.js';
import { parseSelection, selection } from '../../selection.js';
import { eachTable } from '../transformation.js';
import { declareVerb } from './verb.js';

export const anchorOptions = {
  before: optional(selection, 'Puts the columns before this one.'),
  after: optional(selection, 'Puts the columns after this one.'),
};

type Move = (frame: Frame, newNames: ReadonlyMap<string, string>) => Frame;

export const relocate = declareVerb({
  id: 'relocate',
  summary: 'Moves columns before or after another.',
  parameters: ['columns', 'options'],
  options: { columns: required(selection, 'The columns to move.'), ...anchorOptions },
  example: { columns: ['cost'], after: 'id' },
  prepare(options) {
    const select = parseSelection(options.columns);
    const move = parseAnchor(options);
    if (!move)
      throw configurationError('relocate needs "before" or "after"', {
        hint: 'add one of them, with a column',
      });
    return eachTable((frame) => move(frame, select(frame)));
  },
});

export function parseAnchor({ before, after }: ValuesOf<typeof anchorOptions>): Move | undefined {
  if (before !== undefined && after !== undefined)
    throw configurationError('"before" and "after" do not go together', {
      at: ['after'],
      hint: 'remove one of them',
    });
  const target = before ?? after;
  if (target === undefined) return undefined;
  const select = parseSelection(target);
  return (frame, newNames) => {
    const anchor = [...select(frame).keys()].at(before === undefined ? -1 : 0);
    if (anchor === undefined) throw configurationError(`"${before ? 'before' : 'after'}" selects no column`);
    const cut = frame.names.indexOf(anchor) + (before === undefined ? 1 : 0);
    const stays = (name: string): boolean => !newNames.has(name);
    return frame.select([
      ...frame.names.slice(0, cut).filter(stays),
      ...[...newNames].map(([name, newName]): Selection => [newName, column(name)]),
      ...frame.names.slice(cut).filter(stays),
    ]);
  };
}
