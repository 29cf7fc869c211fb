// A column of a driver's values, which come as text. Its type is told by all of them, and never by one batch.
import type { Problem } from '../../errors.js';
import type { ColumnType, Field } from '../../frame/expression/types.js';
import { type Column, columnOf } from '../../frame/table/table.js';
import { binaryText } from '../../yaml/binary-text.js';
import { warnOfChange } from '../columnar/changes.js';
import { shortestFloat32 } from '../columnar/decimal.js';
import { DecimalText, keptAsText } from './decimal-text.js';
import type { QueryContext, ResultColumn } from './reader.js';

/** What the driver says of a column before any row. */
export interface Declared {
  readonly name: string;
  readonly kind: string | null;
  readonly scale: number;
  /** One of LOSSES. */
  readonly loss: string | null;
}

export interface Values {
  readonly kinds: readonly string[];
  /** Bytes are their hexadecimal digits, in a list. */
  readonly values: readonly (string | readonly [string] | null)[];
}

const TYPES: Readonly<Record<string, ColumnType>> = {
  boolean: 'boolean',
  bits: 'integer',
  float: 'float',
  float32: 'float',
  date: 'date',
  datetime: 'datetime',
  instant: 'instant',
};

const LOSSES: Readonly<Record<string, Problem>> = {
  digits: {
    message: 'is a FLOAT, of which the server sends only 6 digits',
    hint: 'select it as CAST(name AS DOUBLE)',
  },
  'zero dates': {
    message: 'has missing values, which this driver also makes of dates such as 2024-00-00',
    hint: 'start the URL with mysql+pymysql://, which keeps them',
  },
  offsets: {
    message: 'has time zones, which the driver drops',
    hint: 'select it as SYS_EXTRACT_UTC(name), or as text',
  },
  nanoseconds: {
    message: 'may have times finer than a microsecond, which the driver cuts',
    hint: 'cast it in the query to 6 decimals, or to text',
  },
};

/** For a column that was not known to be binary before its rows came. */
const HEX: Problem = {
  message: 'has bytes that are not text, which are read as \\x and hexadecimal digits',
  hint: 'to spell every value alike, select it as HEX(name)',
};

export class TextColumn {
  readonly field: Field;
  private readonly kinds = new Set<string>();
  private readonly digits = new DecimalText();
  private hasWideInteger = false;
  private hasHex = false;
  private hasMissing = false;

  constructor(
    private readonly column: ResultColumn,
    private readonly declared: Declared,
  ) {
    const isBinary = declared.kind === 'binary';
    this.field = {
      name: column.name,
      type: column.isLoaded ? 'string' : 'empty',
      ...(isBinary && { storedAs: 'binary' }),
    };
  }

  batch({ kinds, values }: Values): Column {
    for (const kind of kinds) this.kinds.add(kind);
    const isExact = kinds.includes('integer') || kinds.includes('decimal');
    const cells = values.map((value) => {
      this.hasMissing ||= value === null;
      if (value === null) return null;
      if (typeof value !== 'string') return this.bytes(value[0]);
      if (isExact) {
        this.digits.add(value);
        this.hasWideInteger ||= /^-?\d{16,}$/.test(value) && !Number.isSafeInteger(Number(value));
      }
      const isWidened = this.declared.kind === 'float32' && this.declared.loss === null;
      return isWidened ? String(shortestFloat32(Number(value))) : value;
    });
    return columnOf(this.field, cells);
  }

  /** After the last row. */
  finalField({ name: source, log }: QueryContext): Field {
    const { name, isLoaded, isConverted } = this.column;
    if (!isLoaded) return this.field;
    const warn = ({ message, hint }: Problem) =>
      log.warn({ message: `column "${name}" of "${source}" ${message}`, hint });
    const { kind: declared, scale, loss } = this.declared;
    const lost = LOSSES[loss ?? ''];
    if (lost && (loss !== 'zero dates' || this.hasMissing)) warn(lost);
    if (this.kinds.delete('nan')) warnOfChange('nan', name, source, log);
    if (this.hasHex && this.field.storedAs) warnOfChange('hex', name, source, log);
    else if (this.hasHex) warn(HEX);
    const kinds = this.kinds.size > 0 ? [...this.kinds].sort() : declared ? [declared] : [];
    const [only, other] = kinds;
    if (only === undefined) return { name, type: 'empty' };
    if (kinds.every((kind) => kind === 'integer' || kind === 'decimal')) {
      const type = this.digits.type(scale);
      if (type === 'string' && !isConverted) log.warn(keptAsText(name, source));
      return { name, type };
    }
    if (kinds.join() === 'float,integer' && !this.hasWideInteger) return { name, type: 'float' };
    const hasBadDates = kinds.includes('text') && /^(?:date|datetime|instant)$/.test(declared ?? '');
    if (other === undefined && !hasBadDates) return { name, type: TYPES[only] ?? 'string' };
    if (!isConverted) {
      warn(
        hasBadDates
          ? {
              message: 'is read as text, because it has dates that do not exist, such as 0000-00-00',
              hint: 'make those NULL in the query, with NULLIF',
            }
          : {
              message: `is read as text, because it mixes ${kinds.join(' and ')} values`,
              hint: 'give it one type in the query, with CAST',
            },
      );
    }
    return { name, type: 'string' };
  }

  private bytes(hex: string): string {
    const text = binaryText(Buffer.from(hex, 'hex'));
    this.hasHex ||= text === `\\x${hex}`;
    return text;
  }
}
