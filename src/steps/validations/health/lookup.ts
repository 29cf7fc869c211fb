import { configurationError } from '../../../errors.js';
import { call, cast, column, isIn, isPresent } from '../../../frame/expression/tree.js';
import type { Field } from '../../../frame/expression/types.js';
import { quoted } from '../../../messages.js';
import { list, oneOrMany, optional, text, toList } from '../../../yaml/option.js';
import { columnName, toNames } from '../../column-names.js';
import { declareCheck } from '../declare-check.js';
import { matchKeys } from '../key-match.js';
import { requires } from '../rule.js';
import { type CheckBody, eachColumn } from '../subject.js';
import { acceptedCodes, type CodeFileOptions } from './code-file.js';
import { code, codeText } from './codes.js';

const AS_TEXT = { dtype: 'str' };

export const lookup = declareCheck({
  id: 'lookup',
  summary: 'Each value is one of the codes in a file, or in a list. They are compared as text.',
  dimension: 'validity',
  columns: 'required',
  shorthand: 'path',
  options: {
    path: optional(text, 'The file of codes, in any format that "load" reads.'),
    lookup_column: optional(
      columnName,
      'Its column of codes. By default that of the same name, or else the first.',
    ),
    parent_column: optional(
      columnName,
      "Its column of each code's parent. A code has a row for each of its parents.",
    ),
    under: optional(
      oneOrMany(code),
      'With "parent_column": the terms to accept, with all that is below them.',
    ),
    values: optional(list(code), 'The codes themselves, in place of "path".'),
  },
  example: { column: 'ward', values: ['A', 'B'] },
  prepare({ path, values, ...ofFile }, context) {
    const { lookup_column, parent_column, under } = ofFile;
    if ((parent_column === undefined) !== (toList(under).length === 0)) {
      throw configurationError('a hierarchy needs both "parent_column" and "under"', {
        hint: 'name the column of parents in "parent_column", and the terms to accept in "under"',
        at: [parent_column === undefined ? 'under' : 'parent_column'],
      });
    }
    if (path !== undefined && values === undefined) {
      context.dependOn(path, { columns: [lookup_column, parent_column].flatMap(toNames), options: AS_TEXT });
      return inFile(path, ofFile);
    }
    if (values === undefined || path !== undefined || (lookup_column ?? parent_column) !== undefined) {
      throw configurationError('lookup takes its codes from either "path" or "values"', {
        hint: 'give "path", with "lookup_column" if need be, or "values" alone',
        at: [],
      });
    }
    return eachColumn(({ value, field }) => {
      const codes = values.map((one) => codeText(one, field.type));
      return requires(isIn(cast(value, 'string'), codes), `is not one of ${quoted(codes)}${caveat(field)}`);
    });
  },
});

function inFile(path: string, options: CodeFileOptions): CheckBody {
  const terms = toList(options.under).map(String);
  const wanted = terms.length === 0 ? 'a code' : `at or under ${quoted(terms)}`;
  return eachColumn({
    async rulesFromRows({ frame, field, value }, context) {
      const file = (await context.load(path, AS_TEXT)).named(path);
      const codes = await acceptedCodes(file, field.name, options, context.isSensitive(field.name));
      const matched = matchKeys(frame, codes, [[cast(value, 'string'), column('code')]]);
      return {
        frame: matched.frame,
        fails: call('and', isPresent(value), call('not', matched.found)),
        reason: `is not ${wanted} in ${path}${caveat(field)}`,
      };
    },
  });
}

/** Loading has already turned `250.10` into 250.1 and `TRUE` into true, which may be why a code fails. */
function caveat({ type }: Field): string {
  return type === 'float' || type === 'boolean'
    ? ` (the column was read as ${type}: "dtype: str" keeps its text)`
    : '';
}
