import { runError } from '../../../errors.js';
import { call, column, isPresent, over, summary } from '../../../frame/expression/tree.js';
import { type Frame, scratchName } from '../../../frame/frame.js';
import { counted } from '../../../messages.js';
import { optional, toList } from '../../../yaml/option.js';
import { selection } from '../../selection.js';
import { onOption, parseKeys } from './join-keys.js';
import { otherOption, withOtherTables } from './other-tables.js';
import { expressionOf, nameOf, parseValueList } from './values.js';
import { declareVerb } from './verb.js';

export const lookup = declareVerb({
  id: 'lookup',
  summary: 'Adds columns from the matching row of another table. No row is added or lost.',
  parameters: ['other', 'on', '...values'],
  options: {
    other: otherOption,
    on: onOption,
    values: optional(
      selection,
      'Its columns, or {name: expression}. By default those that this table lacks.',
    ),
  },
  example: { other: 'wards', on: 'ward', values: ['name'] },
  prepare({ other, on, values: given = [] }) {
    const keysOf = parseKeys(on);
    const valuesOf = parseValueList(given);
    const plan = (frame: Frame, table: Frame) => {
      const lacking = table.names.filter((name) => !frame.has(name));
      const values =
        toList(given).length > 0 ? valuesOf(table) : lacking.map((name) => [name, column(name)] as const);
      return { pairs: keysOf(frame, table), values };
    };
    return withOtherTables(
      [other],
      (frame, context) => {
        const table = context.table(other);
        const { pairs, values } = plan(frame, table);
        const found = values.map(([name, value]) => [scratchName(name), value] as const);
        const entries = table.derive(found).distinct(pairs.map(([, key]) => key));
        return frame
          .join(entries, { type: 'left', on: pairs }, found.map(nameOf))
          .derive(values.map(([name]) => [name, column(scratchName(name))]))
          .drop(found.map(nameOf));
      },
      async (frame, context) => {
        const table = context.table(other);
        const { pairs, values } = plan(frame, table);
        const keys = pairs.map(([, key]) => key);
        const clashes = await table
          .filter(call('and', ...keys.map(isPresent)))
          .distinct([...keys, ...values.map(expressionOf)])
          .filter(call('equal', over(keys, summary('row_number')), 2))
          .count();
        if (clashes === 0) return;
        throw runError(
          `table "${other}" has rows that differ for one key: ${counted(clashes, 'key is', 'keys are')} repeated`,
          {
            mention: other,
            hint: 'choose a row for each key with a dedupe step, or keep every match with join_left',
          },
        );
      },
    );
  },
});
