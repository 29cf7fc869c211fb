// Gives each column of a result its type, from its type in PostgreSQL, and its cells.
import pg from 'pg';
import {
  type Cell,
  type ColumnType,
  decimalType,
  type Field,
  MAX_DIGITS,
} from '../../../frame/expression/types.js';
import { builderFor, type VectorBuilder } from '../../../frame/table/builder.js';
import type { Column } from '../../../frame/table/table.js';
import { toValue } from '../../../frame/table/values.js';
import { MissingVector } from '../../../frame/table/vector.js';
import { binaryText } from '../../../yaml/binary-text.js';
import { type Change, warnOfChange } from '../../columnar/changes.js';
import { defaultStoredType } from '../../columnar/choose-types.js';
import { UnreadableColumn } from '../../columnar/collector.js';
import { storedTypeText } from '../../columnar/stored-type.js';
import { DecimalText, keptAsText } from '../decimal-text.js';
import type { QueryContext, ResultColumn } from '../reader.js';
import { parseArray, parseDate, parseDecimal, parseInteger, parseTimestamp } from './values.js';

const { builtins } = pg.types;

/** By the id of an array type, that of its items. */
export type ArrayTypes = ReadonlyMap<number, number>;

/** A result names the type under a domain, but not under an array of one. Arrays of rows stay text, as rows do. */
export async function arrayTypesIn(client: pg.Client): Promise<ArrayTypes> {
  const { rows } = await client.query<{ id: string; item: string }>(`
    WITH RECURSIVE arrays (id, item) AS (
      SELECT typarray, oid FROM pg_catalog.pg_type WHERE typarray <> 0 AND typrelid = 0 AND typdelim = ','
      UNION SELECT id, typbasetype FROM arrays JOIN pg_catalog.pg_type ON oid = item AND typtype = 'd')
    SELECT id, item FROM arrays JOIN pg_catalog.pg_type ON oid = item AND typtype <> 'd'`);
  return new Map(rows.map(({ id, item }) => [Number(id), Number(item)]));
}

type Parser = (text: string) => Cell;

interface Reading extends Pick<Field, 'type' | 'storedAs'> {
  readonly cellOf: Parser;
}

/** Collects one column, a batch at a time. */
export class ColumnReader {
  readonly field: Field;
  private readonly cellOf: Parser;
  private builder: VectorBuilder;
  private readonly changes = new Set<Change>();
  /** Set where only all the rows tell the type. */
  private lateType: (() => ColumnType) | undefined;

  constructor(
    private readonly column: ResultColumn,
    { dataTypeID, dataTypeModifier }: pg.FieldDef,
    arrays: ArrayTypes,
  ) {
    const item = arrays.get(dataTypeID);
    const { cellOf, ...type }: Reading = !column.isLoaded
      ? { type: 'empty', cellOf: () => null }
      : item !== undefined
        ? this.list(this.scalar(item))
        : dataTypeID === builtins.NUMERIC
          ? this.numeric(dataTypeModifier)
          : this.scalar(dataTypeID);
    this.field = { name: column.name, ...type, ...(type.type === 'date' && { inPandas: 'objects' }) };
    this.cellOf = cellOf;
    this.builder = builderFor(type.type);
  }

  push(text: string | null): void {
    this.builder.push(text === null ? null : this.cellOf(text));
  }

  /** The values since the last call. */
  take(): Column {
    const { field, builder } = this;
    this.builder = builderFor(field.type, builder.length);
    return {
      ...field,
      vector: field.type === 'empty' ? new MissingVector(builder.length) : builder.finish(),
    };
  }

  /** After the last row. */
  finalField({ name: source, log }: QueryContext): Field {
    const { name, isConverted } = this.column;
    for (const change of this.changes) warnOfChange(change, name, source, log);
    if (!this.lateType) return this.field;
    const type = this.lateType();
    if (type === 'string' && !isConverted) log.warn(keptAsText(name, source));
    return { name, type };
  }

  /** Any other type is its text: JSON, whose numbers may have any length, UUIDs, enums, times of day, intervals. */
  private scalar(id: number): Reading {
    switch (id) {
      case builtins.INT2:
      case builtins.INT4:
      case builtins.INT8:
      case builtins.OID:
        return { type: 'integer', cellOf: parseInteger };
      case builtins.FLOAT4:
      case builtins.FLOAT8:
        return {
          type: 'float',
          cellOf: this.withoutNaN(Number),
        };
      case builtins.BOOL:
        return { type: 'boolean', cellOf: (text) => text === 't' };
      case builtins.DATE:
        return { type: 'date', cellOf: parseDate };
      case builtins.TIMESTAMP:
        return { type: 'datetime', cellOf: parseTimestamp };
      case builtins.TIMESTAMPTZ:
        return { type: 'instant', cellOf: parseTimestamp };
      case builtins.BYTEA:
        return {
          type: 'string',
          storedAs: 'binary',
          cellOf: (text) => this.bytes(text),
        };
      default:
        return { type: 'string', cellOf: (text) => text };
    }
  }

  private numeric(modifier: number): Reading {
    // The scale has 11 bits, and a sign.
    const [precision, scale] =
      modifier < 4 ? [Infinity, 0] : [(modifier - 4) >> 16, ((modifier - 4) << 21) >> 21];
    if (precision <= MAX_DIGITS && scale === 0)
      return { type: 'integer', cellOf: this.withoutNaN(parseInteger) };
    if (precision <= MAX_DIGITS && scale > 0 && scale <= precision) {
      const cellOf = this.withoutNaN((text) => parseDecimal(text, scale));
      return { type: decimalType(precision - scale, scale), cellOf };
    }
    const digits = new DecimalText();
    this.lateType = () => digits.type(scale);
    return {
      type: 'string',
      cellOf: this.withoutNaN((text) => {
        digits.add(text);
        return text;
      }),
    };
  }

  private list({ type, storedAs = storedTypeText(defaultStoredType(type)), cellOf }: Reading): Reading {
    function item(text: string): Cell {
      const value = toValue(cellOf(text), type);
      if (value instanceof Date && Number.isNaN(value.getTime()))
        throw new UnreadableColumn('a date more than 270,000 years away');
      return value;
    }
    return {
      type: 'list',
      storedAs: `list<${storedAs}>`,
      cellOf: (text) => parseArray(text, item),
    };
  }

  private bytes(hex: string): string {
    if (!hex.startsWith('\\x')) throw new UnreadableColumn('bytes in another bytea_output than hex');
    const text = binaryText(Buffer.from(hex.slice(2), 'hex'));
    if (text === hex) this.changes.add('hex');
    return text;
  }

  private withoutNaN(parse: Parser): Parser {
    return (text) => {
      if (text !== 'NaN') return parse(text);
      this.changes.add('nan');
      return null;
    };
  }
}
