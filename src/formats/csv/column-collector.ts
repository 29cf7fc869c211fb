import { MICROS_PER_DAY } from '../../frame/expression/time.js';
import { isDecimal } from '../../frame/expression/types.js';
import { TextBuilder } from '../../frame/table/builder.js';
import { NO_ROOM } from '../../frame/table/room.js';
import type { Column } from '../../frame/table/table.js';
import { TextPool } from '../../frame/table/text-pool.js';
import { NumberVector, TextVector } from '../../frame/table/vector.js';
import { bufferOf, copyLong, dataViewOf } from '../../frame/table/word-at-a-time.js';
import { Byte } from '../text/byte.js';
import { type ColumnOrigin, logInferredType } from '../typing/explain.js';
import type { TypingRules } from '../typing/rules.js';
import { typeInParts } from '../typing/type-in-parts.js';
import { type InferredType, inferredField, TypeInference } from '../typing/type-inference.js';
import { readVector } from '../typing/type-text.js';
import { MAX_CODE_LENGTH } from '../typing/zeros.js';
import { cellClassOf, isDay, plainText, readLongFloat, readPlainCell, Shape } from './plain-cells.js';
import type { Cells } from './row-block.js';
import { TextCollector, type TextPart } from './text-collector.js';

/** How a column is held so far. `varied text` has too many different values to look for repeats. */
export type Storage = 'plain' | 'text' | 'varied text';

interface Example {
  readonly text: string;
  readonly cellClass: number;
  readonly ending: number;
}

/** What was gathered, as plain data. `text` has all the cells, or else those that are not plain. */
export interface ColumnPart {
  readonly text: TextPart;
  readonly plain?: { values: Float64Array; shapes: Uint8Array; examples: readonly Example[] };
}

/**
 * Gathers one column, and gives what `typeText` would give for it. Plain numbers and dates are kept as values from
 * the start; their text is made again only if the column turns out to need it.
 */
export class ColumnCollector {
  /** All the cells, once the column is known not to be mostly plain. */
  private text: TextCollector | undefined;
  private length = 0;
  private values: Float64Array = new Float64Array(0);
  private shapes: Uint8Array = new Uint8Array(0);
  /** The text of the cells that are not plain. */
  private readonly other = new TextBuilder();
  /** A bit for each class of plain cell (see `cellClassOf`) that is in `examples`. */
  private cellClasses = 0;
  /** Likewise for each count of decimals, with and without a zero at the end, and for a long number. */
  private endings = 0;
  /** One plain cell of each class and ending, which type inference sees in place of them all. */
  private readonly examples: Example[] = [];
  /** Plain cells with these values may be among `na_values`. */
  private readonly naNumbers: readonly number[];

  private readonly decimal: Byte;

  /** `expectedRows` saves growing, and need not be right. A part keeps the storage of the column that it will join. */
  constructor(
    private readonly position: number,
    private readonly rules: TypingRules,
    private readonly expectedRows: number,
    private readonly fixedStorage?: Storage,
    private readonly room = NO_ROOM,
  ) {
    // Every digit of every cell decides whether it fits a decimal.
    const needsText = rules.wanted === 'string' || isDecimal(rules.wanted ?? '');
    if (fixedStorage ? fixedStorage !== 'plain' : needsText)
      this.text = new TextCollector(position, expectedRows, fixedStorage !== 'varied text', room);
    this.decimal =
      (rules.decimal ?? (rules.convention?.comma === 'decimal' ? ',' : '.')) === ','
        ? Byte.comma
        : Byte.point;
    this.naNumbers = rules.naValues.flatMap((text) => {
      const bytes = Buffer.from(text);
      const value = Float64Array.of(Number(text));
      if (text !== '') readPlainCell(dataViewOf(bytes), 0, bytes.length, this.decimal, value, 0);
      return [...value].filter((number) => !Number.isNaN(number));
    });
  }

  get storage(): Storage {
    if (!this.text) return 'plain';
    return this.text.looksForRepeats ? 'text' : 'varied text';
  }

  take(block: Cells): void {
    if (this.text) {
      this.text.take(block);
      return;
    }
    this.takePlain(block);
    if (!this.fixedStorage) this.turnToTextIfMostly();
  }

  asPart(): ColumnPart {
    const { codes, pool } = (this.text ?? this.other).finish();
    const { values, shapes, length, examples } = this;
    const plain = { values: values.subarray(0, length), shapes: shapes.subarray(0, length), examples };
    return { text: { codes, pool: pool.contents() }, plain: this.text ? undefined : plain };
  }

  canAppend({ plain }: ColumnPart): boolean {
    return (plain !== undefined) === (this.storage === 'plain');
  }

  append({ text, plain }: ColumnPart): void {
    if (!plain) {
      this.text?.append(text);
      return;
    }
    const end = this.reserve(plain.values.length);
    this.values.set(plain.values, this.length);
    copyLong(plain.shapes, bufferOf(this.shapes), this.length);
    this.length = end;
    this.other.append(new TextVector(text.codes, TextPool.of(text.pool)));
    for (const example of plain.examples)
      if (!this.hasExample(example.cellClass, example.ending)) this.addExample(example);
    this.turnToTextIfMostly();
  }

  async finish(origin: ColumnOrigin): Promise<Column> {
    const plain = this.text ? undefined : this.plainColumn(origin);
    return plain ?? typeInParts((this.text ?? this.asText()).finish(), this.rules, origin);
  }

  private takePlain({ bytes, words, bounds, width, rowCount }: Cells): void {
    const end = this.reserve(rowCount);
    const { values, shapes, naNumbers, decimal } = this;
    for (let row = this.length, at = 2 * this.position; row < end; row++, at += 2 * width) {
      const from = bounds[at] ?? 0;
      const to = bounds[at + 1] ?? 0;
      let shape: number = from === to ? Shape.missing : readPlainCell(words, from, to, decimal, values, row);
      if (shape === Shape.other && to - from > 16 && decimal === Byte.point) {
        shape = readLongFloat(bytes.toString('latin1', from, to), values, row);
      }
      if (shape < Shape.missing && naNumbers.length > 0 && naNumbers.includes(values[row] ?? 0))
        shape = Shape.other;
      shapes[row] = shape;
      if (shape >= Shape.missing) {
        values[row] = Number.NaN;
        if (shape === Shape.other) this.other.pushBytes(bytes, from, to);
        continue;
      }
      const cellClass = 1 << cellClassOf(values[row] ?? 0, shape, words, from, to);
      const endsInZero = shape === 0 ? values[row] === 0 : bytes[to - 1] === Byte.zero;
      const ending =
        shape < Shape.date ? 1 << (to - from > MAX_CODE_LENGTH ? 30 : 2 * shape + (endsInZero ? 1 : 0)) : 0;
      if (!this.hasExample(cellClass, ending))
        this.addExample({ text: bytes.toString('latin1', from, to), cellClass, ending });
    }
    this.length = end;
  }

  private hasExample(cellClass: number, ending: number): boolean {
    return (this.cellClasses & cellClass) !== 0 && (this.endings & ending) === ending;
  }

  private addExample(example: Example): void {
    this.cellClasses |= example.cellClass;
    this.endings |= example.ending;
    this.examples.push(example);
  }

  /** Gives the length with these rows. */
  private reserve(rows: number): number {
    const { values, shapes } = this;
    const end = this.length + rows;
    if (end > values.length) {
      const capacity = end > this.expectedRows ? 2 * end : this.expectedRows;
      this.values = this.room.array(Float64Array, capacity);
      this.values.set(values);
      this.shapes = this.room.array(Uint8Array, capacity);
      this.shapes.set(shapes);
    }
    return end;
  }

  private turnToTextIfMostly(): void {
    if (this.other.length * 2 > this.length) this.text = this.asText();
  }

  private asText(): TextCollector {
    const { values, shapes, length } = this;
    const other = this.other.finish();
    const text = new TextCollector(this.position, Math.max(length, this.expectedRows));
    for (let row = 0, next = 0; row < length; row++) {
      const shape = shapes[row] ?? Shape.missing;
      if (shape === Shape.other) text.push(other.get(next++));
      else text.push(shape === Shape.missing ? null : plainText(values[row] ?? 0, shape, this.decimal));
    }
    this.values = new Float64Array(0);
    this.shapes = new Uint8Array(0);
    return text;
  }

  /** Undefined unless the typing rules read the plain cells as they were read here. */
  private plainColumn(origin: ColumnOrigin): Column | undefined {
    if (this.examples.length === 0) return undefined;
    const other = this.other.finish();
    const inferred = this.inferType(other);
    if (!this.agreesWith(inferred)) return undefined;
    const otherValues = readVector(other, inferred, this.rules);
    if (!(otherValues instanceof NumberVector)) return undefined;
    const { values, shapes, length } = this;
    const perDay = inferred.type === 'date' ? 1 : MICROS_PER_DAY;
    if (other.length > 0 || (inferred.kind === 'time' && perDay > 1)) {
      for (let row = 0, next = 0; row < length; row++) {
        if (shapes[row] === Shape.other) values[row] = otherValues.values[next++] ?? Number.NaN;
        else if (isDay(shapes[row])) values[row] = (values[row] ?? 0) * perDay;
      }
    }
    logInferredType(inferred, this.rules, origin);
    return { ...inferredField(origin.name, inferred), vector: new NumberVector(values.subarray(0, length)) };
  }

  private inferType({ pool }: TextVector): InferredType {
    const inference = new TypeInference(this.rules);
    for (const { text } of this.examples) inference.add(text);
    for (let code = 0; code < pool.size && !inference.isText; code++) inference.add(pool.get(code));
    return inference.result();
  }

  private agreesWith(inferred: InferredType): boolean {
    if (inferred.kind === 'time' && (this.rules.localZone ?? 'UTC') !== 'UTC') return false;
    if (inferred.kind === 'time')
      return /^(?:iso|%d\/%m\/%Y(?: %H:%M(?::%S)?)?)$/.test(inferred.style.format);
    if (inferred.kind !== 'number' || inferred.style.thousands) return false;
    return (
      inferred.style.decimal.charCodeAt(0) === this.decimal ||
      this.examples.every(({ text }) => /^-?\d+$/.test(text))
    );
  }
}
