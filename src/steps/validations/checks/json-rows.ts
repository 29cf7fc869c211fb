// A table's rows as a JSON Schema sees them.

import { cellText, jsonText } from '../../../frame/expression/cast.js';
import { convert, holdsNoValue, readText } from '../../../frame/expression/convert.js';
import { parseJson } from '../../../frame/expression/parse-json.js';
import { call, cast, column, type Expression } from '../../../frame/expression/tree.js';
import {
  type Cell,
  type ColumnType,
  type Field,
  isDecimal,
  isTemporal,
} from '../../../frame/expression/types.js';
import { type Frame, scratchName } from '../../../frame/frame.js';
import type { Named } from '../../../frame/lowering.js';
import { childOf, type Mapping } from '../../../yaml/mapping.js';
import { isMapping, toList } from '../../../yaml/option.js';
import { plainOf } from '../../../yaml/written-value.js';

const OBJECTS_AT_ONCE = 2048;

/**
 * Gives a batch of objects at a time. A missing value is an absent key, so that only `required` fails it, except where
 * the schema allows for null. In a column with unparsed values, only those values are text.
 */
export async function* jsonRows(frame: Frame, properties: unknown): AsyncIterable<Mapping[]> {
  const nullable = new Set(frame.names.filter((name) => allowsNull(childOf(properties, name))));
  const mixed = frame.fields.filter(
    ({ name, unparsed }) =>
      unparsed?.examples.length &&
      (unparsed.looksLike === 'date' || childOf(childOf(properties, name), 'type') !== 'string'),
  );
  const readable = frame.derive(
    mixed.flatMap((field): Named<Expression>[] => [
      [field.name, call('if', holdsNoValue(field), null, column(field.name))],
      [readName(field.name), readCells(field)],
      [wholeName(field.name), readText(field, 'integer')],
    ]),
  );
  for await (const { columns, rowCount } of readable.batches()) {
    const byName = new Map(columns.map((one) => [one.name, one]));
    const sources = columns
      .filter(({ name }) => frame.has(name))
      .map((one) => ({
        ...one,
        read: byName.get(readName(one.name))?.vector,
        whole: byName.get(wholeName(one.name))?.vector,
      }));
    for (let start = 0; start < rowCount; start += OBJECTS_AT_ONCE) {
      const objects: Mapping[] = [];
      for (let row = start; row < Math.min(rowCount, start + OBJECTS_AT_ONCE); row++) {
        const entries: [string, unknown][] = [];
        for (const { name, type, vector, read, whole } of sources) {
          const exact = whole?.get(row);
          const cell = typeof exact === 'bigint' ? exact : (read?.get(row) ?? vector.get(row));
          if (cell !== null || nullable.has(name)) entries.push([name, jsonOf(cell, type)]);
        }
        objects.push(Object.fromEntries(entries));
      }
      yield objects;
    }
  }
}

function readName(name: string): string {
  return scratchName(`read ${name}`);
}

function wholeName(name: string): string {
  return scratchName(`whole ${name}`);
}

/** Numbers, or ISO text. */
function readCells(field: Field): Expression {
  if (field.unparsed?.looksLike === 'number') return readText(field, 'float');
  const asText = (type: ColumnType) => cast(convert(field, type).value, 'string');
  return call('coalesce', asText('date'), asText('datetime'));
}

function allowsNull(schema: unknown): boolean {
  if (!isMapping(schema)) return false;
  const choices = [schema.anyOf, schema.oneOf].flat();
  return (
    toList(schema.type).includes('null') ||
    toList(schema.enum).includes(null) ||
    schema.const === null ||
    plainOf(schema.nullable) === true ||
    choices.some(allowsNull)
  );
}

function jsonOf(cell: Cell, type: ColumnType): unknown {
  if (cell === null) return null;
  if (isDecimal(type)) return Number(cell);
  if (isTemporal(type)) return cellText(cell, type);
  return typeof cell === 'object' ? parseJson(jsonText(cell)) : cell;
}
