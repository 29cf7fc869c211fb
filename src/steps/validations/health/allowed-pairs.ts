import {
  call,
  cast,
  choose,
  column,
  indexIn,
  isIn,
  isPresent,
  isTrue,
} from '../../../frame/expression/tree.js';
import { quoted } from '../../../messages.js';
import { plainKey } from '../../../yaml/mapping.js';
import { mapping, oneOrMany, required, toList } from '../../../yaml/option.js';
import { columnName } from '../../column-names.js';
import { declareCheck } from '../declare-check.js';
import { eachColumn } from '../subject.js';
import { code, codeText } from './codes.js';

export const allowedPairs = declareCheck({
  id: 'allowed_pairs',
  summary: 'Each value of one column allows only the listed values of another. They are compared as text.',
  dimension: 'consistency',
  columns: 'required',
  options: {
    other_column: required(columnName, 'The other column.'),
    pairs: required(
      mapping(oneOrMany(code)),
      'For each value of "column", those that it allows. Any other fails.',
    ),
  },
  example: { column: 'ward', other_column: 'id', pairs: { A: [1, 3], B: [2, 4] } },
  prepare({ other_column, pairs }) {
    const otherName = String(other_column);
    return eachColumn({
      columns: [otherName],
      rules({ frame, value, field }) {
        const allowed = Object.entries(pairs).map(([key, values]) => ({
          key: field.type === 'string' ? key : plainKey(pairs, key),
          values: toList(values).map((one) => codeText(one, frame.field(otherName).type)),
        }));
        const [own, other] = [cast(value, 'string'), cast(column(otherName), 'string')];
        const keys = allowed.map(({ key }) => key);
        const places = new Map(keys.map((key, index) => [key, index] as const).reverse());
        const place = indexIn(own, keys);
        // The key's place stands for it, since no separator could be told from the texts themselves.
        const listed = allowed.flatMap(({ key, values }) => values.map((one) => `${places.get(key)} ${one}`));
        const fits = isTrue(isIn(call('concat', place, ' ', other), listed));
        const expected = allowed.map(
          ({ key, values }) => `"${key}" allows only ${quoted(values)} in ${otherName}`,
        );
        return {
          columns: [field.name, otherName],
          fails: call('and', isPresent(own), isPresent(other), call('not', fits)),
          reason: 'is not an allowed pair',
          detail: choose(place, expected),
        };
      },
    });
  },
});
