// A schema as a list of columns to make, each with all the checks that apply to it.

import { configurationError } from '../../errors.js';
import type { ColumnType } from '../../frame/expression/types.js';
import type { Frame } from '../../frame/frame.js';
import { frameOfFields } from '../../preflight/known-columns.js';
import { columnList, parseColumnList } from '../../steps/column-list.js';
import { columnName, columnNames } from '../../steps/column-names.js';
import { fromPython } from '../../steps/schema/python-pattern.js';
import type { CheckEntry, NamedDtype, TableSchema } from '../../steps/schema/table-schema.js';
import { describes, promisedType } from '../../steps/schema/table-schema.js';
import { checks } from '../../steps/validations/checks/registry.js';
import { bound } from '../../steps/validations/operands.js';
import { checkOptions } from '../../yaml/check-options.js';
import {
  either,
  list,
  mapping,
  number,
  type Option,
  oneOrMany,
  openObject,
  optional,
  scalar,
  text,
  type ValueOf,
} from '../../yaml/option.js';
import { inOrder } from './choose.js';
import { patternText } from './pattern-text.js';

const maybe = <Value>(option: Option<Value>) => optional(option, '');

/** The options that values are made from. The checks have found any mistake in them already. */
const optionsShape = openObject({
  column: maybe(columnName),
  columns: maybe(columnList),
  other_column: maybe(columnNames),
  key: maybe(list(columnName)),
  lookup_column: maybe(columnName),
  parent_column: maybe(columnName),
  under: maybe(oneOrMany(scalar)),
  value: maybe(bound),
  min_value: maybe(bound),
  max_value: maybe(bound),
  exact_value: maybe(number()),
  atol: maybe(number()),
  days: maybe(number()),
  hours: maybe(number()),
  minutes: maybe(number()),
  seconds: maybe(number()),
  allowed_values: maybe(list(scalar)),
  forbidden_values: maybe(list(scalar)),
  values: maybe(oneOrMany(scalar)),
  pairs: maybe(mapping(oneOrMany(scalar))),
  string: maybe(oneOrMany(text)),
  pattern: maybe(text),
  format: maybe(text),
  path: maybe(text),
  expr: maybe(text),
  as_of: maybe(text),
  date_format: maybe(either(text, mapping(text))),
});

export interface CheckSpec {
  readonly id: string;
  readonly options: ValueOf<typeof optionsShape>;
  readonly columns: readonly string[];
}

export interface ColumnSpec {
  readonly name: string;
  readonly dtypes: readonly NamedDtype[];
  readonly nullable: boolean;
}

export interface TableSpec {
  readonly columns: readonly ColumnSpec[];
  /** The checks of the columns and of the table alike. */
  readonly checkSpecs: readonly CheckSpec[];
}

export function tableSpecOf(schema: TableSchema): TableSpec {
  const listed = schema.columns.filter(({ pattern }) => !pattern).map(({ name }) => name);
  const described = schema.columns.flatMap(({ name, pattern }) => {
    if (!pattern) return [name];
    if (listed.some((other) => pattern.test(other))) return [];
    return [patternText(fromPython(name, 'start'))(inOrder(0), 0) || 'column'];
  });
  const frame = frameOfFields(
    described.map((name) => ({ name, type: typeOf(schema, name) })),
    'the schema',
  );
  const ofTable = schema.checks.map((entry) => checkSpecOf(entry, [], frame));
  const names = [
    ...new Set([...described, ...(schema.strict ? [] : ofTable.flatMap(({ columns }) => columns))]),
  ];
  if (names.length === 0)
    throw configurationError('the schema has no columns', { hint: 'list them under "columns"' });
  const describing = (candidate: string) => schema.columns.filter((column) => describes(column, candidate));
  const takesAll = ({ id, columns }: CheckSpec) =>
    columns.length === 0 && checks.some((check) => check.id === id && check.columns !== 'none');
  return {
    columns: names.map((name) => ({
      name,
      dtypes:
        describing(name).find(({ isIndex }) => isIndex)?.dtypes ??
        schema.dtypes ??
        describing(name).flatMap(({ dtypes }) => dtypes),
      nullable: describing(name).every(({ nullable }) => nullable),
    })),
    checkSpecs: [
      ...names.flatMap((name) =>
        describing(name).flatMap((one) => one.checks.map((entry) => checkSpecOf(entry, [name], frame))),
      ),
      ...ofTable.map((spec) => (takesAll(spec) ? { ...spec, columns: names } : spec)),
    ],
  };
}

/** For selectors. A column whose type is left open counts as text. */
function typeOf(schema: TableSchema, name: string): ColumnType {
  const [dtype] = schema.dtypes ?? schema.columns.find((column) => describes(column, name))?.dtypes ?? [];
  const type = dtype ? promisedType(dtype) : 'unknown';
  return type === 'unknown' ? 'string' : type;
}

function checkSpecOf({ id, options: given }: CheckEntry, own: readonly string[], frame: Frame): CheckSpec {
  const options = checkOptions(optionsShape, given);
  const named = parseColumnList(options.key ?? options.columns ?? options.column ?? []).of(frame);
  return { id, options, columns: named.length > 0 ? named : own };
}
