// The text of the file that `stagerun types` writes.

import { type PlainType, plainType } from '../../../frame/expression/types.js';
import { capitalised } from '../../../messages.js';
import { toList } from '../../../yaml/option.js';
import { looksLikeCode, plainOf, WrittenValue } from '../../../yaml/written-value.js';
import type { ColumnSchema, NamedDtype, TableSchema } from '../table-schema.js';
import { promisedType } from '../table-schema.js';

export const DECLARATIONS_HEADING = '// Written by "stagerun types". Edit the schemas, and run it again.';

export interface DeclaredSchema {
  /** Words to make the name of its type from. */
  readonly label: string;
  /** The ways in which its file is named, if it has one. */
  readonly paths: readonly string[];
  readonly schema: TableSchema;
}

const TYPES: Readonly<Record<PlainType, string>> = {
  string: 'string',
  integer: 'number',
  float: 'number',
  boolean: 'boolean',
  date: 'Date',
  datetime: 'Date',
  instant: 'Date',
  list: 'unknown[]',
  struct: 'Record<string, unknown>',
  empty: 'unknown',
  unknown: 'unknown',
};

export function declarationsOf(schemas: readonly DeclaredSchema[]): string {
  const taken = new Set<string>();
  const named = schemas.map((declared) => ({ ...declared, name: freeName(declared.label, taken) }));
  const rows = named.map(({ name, schema }) => {
    const members = membersOf(schema.columns, schema.dtypes).map((member) => `  ${member};\n`);
    return `export type ${name} = {\n${members.join('')}};\n`;
  });
  const files = named.flatMap(({ name, paths }) =>
    paths.map((path) => `    ${JSON.stringify(path)}: ${name};\n`),
  );
  const registry = `declare module "stagerun" {\n  interface SchemaFiles {\n${files.join('')}  }\n}\n`;
  return [`${DECLARATIONS_HEADING}\nimport "stagerun";\n`, ...rows, registry].join('\n');
}

function freeName(label: string, taken: Set<string>): string {
  const words = label.split(/[^\p{L}\d]+/u).map(capitalised);
  const base = `${words.join('').replace(/^\d/, '_$&')}Row`;
  let name = base;
  for (let number = 2; taken.has(name); number++) name = base + number;
  taken.add(name);
  return name;
}

function membersOf(columns: readonly ColumnSchema[], tableDtypes?: readonly NamedDtype[]): string[] {
  return columns
    .filter(({ pattern }) => !pattern)
    .map((column) => {
      const name = /^[a-z_]\w*$/i.test(column.name) ? column.name : JSON.stringify(column.name);
      const dtypes = (!column.isIndex && tableDtypes) || column.dtypes;
      return `${name}${column.required ? '' : '?'}: ${typeOf({ ...column, dtypes })}`;
    });
}

function typeOf(column: ColumnSchema): string {
  const types = presentTypesOf(column);
  if (types.includes('unknown')) return 'unknown';
  return [...new Set(types), ...(column.nullable ? ['null'] : [])].join(' | ');
}

function presentTypesOf({ dtypes, fields, items, checks }: ColumnSchema): string[] {
  if (fields.length > 0) return [`{ ${membersOf(fields).join('; ')} }`];
  if (items) return [`Array<${typeOf(items)}>`];
  const types = dtypes.map((dtype) => TYPES[plainType(promisedType(dtype))]);
  if (types.length === 0) types.push('unknown');
  const allowed = checks.find(({ id, options }) => id === 'isin' && !options.when)?.options.allowed_values;
  // Dates are listed as text, and stay Dates.
  const listed = (Array.isArray(allowed) ? allowed : [])
    .filter((value) => value !== null)
    .map((value) =>
      value instanceof WrittenValue && types.includes('string') ? value.text : plainOf(value),
    );
  // With no dtype, such a code may be either text or a number.
  if (types.includes('unknown') && toList(allowed).some(looksLikeCode)) return types;
  const isLiteral = (value: unknown): boolean =>
    (typeof value !== 'number' || Number.isFinite(value)) &&
    (types.includes(typeof value) || types.includes('unknown'));
  return listed.length > 0 && listed.every(isLiteral) ? listed.map((value) => JSON.stringify(value)) : types;
}
