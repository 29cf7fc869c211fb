import { dayOf, MICROS_PER_DAY, parseIsoTime } from '../../expression/time.js';
import { TextBuilder } from '../../table/builder.js';
import type { Column } from '../../table/table.js';
import { NumberVector, type TextVector } from '../../table/vector.js';
import type { ColumnOrigin } from '../typing/explain.js';
import type { TypingRules } from '../typing/rules.js';
import { type Reading, Survey } from '../typing/survey.js';
import { readVector, typeText } from '../typing/type-text.js';
import { plainText, readPlainCell, Shape, sortOf } from './plain-cells.js';
import type { RowBlock } from './row-block.js';
import { TextCollector } from './text-collector.js';

/**
 * Gathers one column, and gives what `typeText` would give for it. Plain numbers and dates are kept as values from
 * the start; their text is made again only if the column turns out to need it.
 */
export class ColumnCollector {
  /** All the cells, once the column is known not to be mostly plain. */
  private text: TextCollector | undefined;
  private length = 0;
  private values = new Float64Array(0);
  private shapes = new Uint8Array(0);
  private readonly odd = new TextBuilder();
  /** A bit for each sort of plain cell that has an example. */
  private sorts = 0;
  private readonly examples: string[] = [];
  /** Plain cells with these values may be among `na_values`. */
  private readonly suspects: readonly number[];

  /** `expectedRows` saves growing, and need not be right. */
  constructor(
    private readonly position: number,
    private readonly rules: TypingRules,
    private readonly expectedRows: number,
  ) {
    if (rules.wanted === 'string') this.text = new TextCollector(position, expectedRows);
    this.suspects = rules.naValues.flatMap((text) => {
      const micros = parseIsoTime(text)?.micros;
      if (micros !== undefined) return [Number(micros), dayOf(micros)];
      return Number.isNaN(Number(text)) ? [] : Number(text);
    });
  }

  take(block: RowBlock): void {
    if (this.text) {
      this.text.take(block);
      return;
    }
    this.takePlain(block);
    if (this.odd.length * 2 > this.length) this.text = this.asText();
  }

  finish(origin: ColumnOrigin): Column {
    const plain = this.text ? undefined : this.plainColumn(origin.name);
    return plain ?? typeText((this.text ?? this.asText()).finish(), this.rules, origin);
  }

  private takePlain({ bytes, words, bounds, width, rowCount }: RowBlock): void {
    const end = this.length + rowCount;
    if (end > this.values.length) this.grow(Math.max(2 * end, this.expectedRows));
    const { values, shapes, suspects } = this;
    for (let row = this.length, at = 2 * this.position; row < end; row++, at += 2 * width) {
      const from = bounds[at] ?? 0;
      const to = bounds[at + 1] ?? 0;
      let shape: number = from === to ? Shape.missing : readPlainCell(words, from, to, values, row);
      if (shape < Shape.missing && suspects.length > 0 && suspects.includes(values[row] ?? 0))
        shape = Shape.odd;
      shapes[row] = shape;
      if (shape >= Shape.missing) {
        values[row] = Number.NaN;
        if (shape === Shape.odd) this.odd.pushBytes(bytes, from, to);
        continue;
      }
      const sort = 1 << sortOf(values[row] ?? 0, shape, to - from);
      if (this.sorts & sort) continue;
      this.sorts |= sort;
      this.examples.push(bytes.toString('latin1', from, to));
    }
    this.length = end;
  }

  private grow(capacity: number): void {
    const { values, shapes } = this;
    this.values = new Float64Array(capacity);
    this.values.set(values);
    this.shapes = new Uint8Array(capacity);
    this.shapes.set(shapes);
  }

  private asText(): TextCollector {
    const { values, shapes, length } = this;
    const odd = this.odd.finish();
    const text = new TextCollector(this.position, Math.max(length, this.expectedRows));
    for (let row = 0, next = 0; row < length; row++) {
      const shape = shapes[row] ?? Shape.missing;
      if (shape === Shape.odd) text.push(odd.get(next++));
      else text.push(shape === Shape.missing ? null : plainText(values[row] ?? 0, shape));
    }
    this.values = new Float64Array(0);
    this.shapes = new Uint8Array(0);
    return text;
  }

  /** Undefined unless the typing rules read the plain cells as they were read here. */
  private plainColumn(name: string): Column | undefined {
    if (this.examples.length === 0) return undefined;
    const odd = this.odd.finish();
    const reading = this.survey(odd);
    if (!isPlain(reading)) return undefined;
    const others = readVector(odd, reading, this.rules);
    if (!(others instanceof NumberVector)) return undefined;
    const { values, shapes, length } = this;
    const perDay = reading.type === 'date' ? 1 : MICROS_PER_DAY;
    if (odd.length > 0 || (perDay > 1 && this.sorts & (1 << Shape.date))) {
      for (let row = 0, next = 0; row < length; row++) {
        if (shapes[row] === Shape.odd) values[row] = others.values[next++] ?? Number.NaN;
        else if (shapes[row] === Shape.date) values[row] = (values[row] ?? 0) * perDay;
      }
    }
    return { name, type: reading.type, vector: new NumberVector(values.subarray(0, length)) };
  }

  private survey({ pool }: TextVector): Reading {
    const survey = new Survey(this.rules);
    for (const example of this.examples) survey.add(example);
    for (let code = 0; code < pool.size && !survey.isText; code++) survey.add(pool.get(code));
    return survey.reading();
  }
}

function isPlain(reading: Reading): boolean {
  if (reading.kind === 'time') return reading.style.format === 'iso';
  return reading.kind === 'number' && reading.style.decimal === '.' && !reading.style.thousands;
}
