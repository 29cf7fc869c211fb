import { column, literal } from '../../frame/expression/tree.js';
import { type Frame, scratchName } from '../../frame/frame.js';
import { optional, text } from '../../yaml/option.js';
import type { Tables } from '../step.js';
import { atOption } from './at-option.js';
import { declareTransformation } from './transformation.js';

const SOURCE = scratchName('source');

export const combine = declareTransformation({
  id: 'combine',
  summary: 'Stacks the selected tables into one, with all their columns.',
  options: {
    new_key: optional(text, 'The key of the stacked table. By default "combined".'),
    source_column: optional(
      text,
      'A new last column that holds the key of the table that each row came from.',
    ),
  },
  example: { new_key: 'all_visits', source_column: 'source' },
  prepare: ({ new_key: key = 'combined', source_column: source }) => ({
    run: async (selected) => stacked(selected, key, source),
    trace(selected) {
      const known = new Map([...selected].flatMap(([own, frame]) => (frame ? [[own, frame] as const] : [])));
      const result = stacked(known, key, source);
      return known.size === selected.size ? result : new Map([[key, undefined]]);
    },
  }),
});

function stacked(tables: Tables, key: string, source: string | undefined): Tables {
  const [first, ...rest] = [...tables].map(([own, frame]) =>
    source === undefined ? frame : frame.derive([[SOURCE, literal(own)]]),
  );
  if (!first) return new Map();
  const all = first.concat(rest).named(key);
  return new Map([[key, source === undefined ? all : withSourceLast(all, source)]]);
}

function withSourceLast(frame: Frame, name: string): Frame {
  const others = frame.names.filter((other) => other !== SOURCE);
  return atOption(['source_column'], () => frame.select([...others, [name, column(SOURCE)]]));
}
