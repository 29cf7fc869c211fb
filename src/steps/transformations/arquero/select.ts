import { column } from '../../../frame/expression/tree.js';
import { required } from '../../../yaml/option.js';
import { parseSelection, selection, selectsNothing } from '../../selection.js';
import { eachTable } from '../transformation.js';
import { declareVerb } from './verb.js';

export const select = declareVerb({
  id: 'select',
  summary: 'Keeps some columns, in the order given.',
  parameters: ['...columns'],
  options: {
    columns: required(
      selection,
      'Names, positions, {old: new}, or selectors such as {type: number} and {not: [a]}.',
    ),
  },
  example: { columns: ['id', { cost: 'price' }, { range: ['admitted', 'discharged'] }] },
  prepare({ columns }) {
    const pick = parseSelection(columns);
    return eachTable((frame) => {
      const picked = [...pick(frame)];
      if (picked.length === 0) throw selectsNothing('columns', frame);
      return frame.select(picked.map(([name, newName]) => [newName, column(name)]));
    });
  },
});
