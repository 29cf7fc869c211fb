// Makes rows, and keeps track of what holds across them: keys, order, and how many values are missing.
import { type Choose, inOrder, inTurn, oneAmong } from './choose.js';
import type { Design } from './column-plans.js';
import { Fingerprints } from './fingerprints.js';

const RANDOM_TRIES = 8;
const REACHES = [1, 1, 0.01, 1000];

/** As the cells are written. */
export type Row = (string | null)[];

interface Key {
  readonly columns: readonly number[];
  readonly seen: Fingerprints;
  /** How far the count through all its values has come. */
  serial: number;
  isExhausted: boolean;
  /** How many rows had to repeat a value. */
  repeats: number;
}

export class RowMaker {
  readonly keys: readonly Key[];
  private readonly places: ReadonlyMap<string, number>;
  /** For each column, how many of the rows so far have a value. */
  private readonly present: number[];
  private made = 0;

  constructor(
    readonly designs: readonly Design[],
    keys: readonly (readonly string[])[],
    private readonly total: number,
    private readonly choose: Choose,
  ) {
    this.places = new Map(designs.map(({ name }, index) => [name, index]));
    this.present = designs.map(() => 0);
    this.keys = keys
      .map((names) => ({
        columns: this.placesOf(names),
        seen: new Fingerprints(),
        serial: 0,
        isExhausted: false,
        repeats: 0,
      }))
      .sort((a, b) => b.columns.length - a.columns.length);
  }

  placesOf(names: readonly string[]): number[] {
    return names.flatMap((name) => this.places.get(name) ?? []).sort((a, b) => a - b);
  }

  /** The columns, and all that are tied to them. */
  withTied(columns: readonly number[]): number[] {
    const all = new Set(columns);
    for (const column of all)
      for (const tied of this.placesOf(this.designs[column]?.tiedTo ?? [])) all.add(tied);
    return [...all].sort((a, b) => a - b);
  }

  next(): Row {
    const row: Row = this.designs.map(() => null);
    const drawing = { choose: this.choose, cellOf: this.cellsOf(row), reach: 1 };
    for (const [column, { source, missing, order, usesAll }] of this.designs.entries()) {
      const present = this.present[column] ?? 0;
      if (missing > 0 && this.choose(this.total - this.made) < missing - (this.made - present)) continue;
      this.present[column] = present + 1;
      const along = (present + 0.5) / (this.total - missing);
      row[column] = order
        ? source.draw({ ...drawing, choose: inOrder(order === 1 ? along : 1 - along) })
        : ((usesAll ? source.choices?.[present] : undefined) ?? source.draw(drawing));
    }
    this.made++;
    this.avoidRepeats(row);
    for (const key of this.keys) {
      const text = textOf(key, row);
      if (text !== undefined && !key.seen.add(text)) key.repeats++;
    }
    return row;
  }

  /** A copy with other values in these columns. With `fills`, those that are missing get one. */
  varied(row: Row, columns: readonly number[], fills: boolean): Row {
    const changing = columns.filter(
      (column) => !this.designs[column]?.order && (fills || row[column] !== null),
    );
    const other = row.map((cell, column) => (changing.includes(column) ? null : cell));
    const drawing = {
      choose: this.choose,
      cellOf: this.cellsOf(other),
      reach: oneAmong(REACHES, this.choose) ?? 1,
    };
    for (const column of changing) {
      const { source, alternatives = [] } = this.designs[column] ?? {};
      other[column] = oneAmong([source, ...alternatives], this.choose)?.draw(drawing) ?? null;
    }
    // Where nearly every value of a key is taken, the row keeps its own.
    for (const key of this.keys.filter((one) => this.clashes(one, other, row)))
      for (const column of key.columns) other[column] = row[column] ?? null;
    return other;
  }

  /** Lets one row take the place of another, unless it would repeat a key. */
  replace(row: Row, other: Row): boolean {
    if (this.keys.some((key) => this.clashes(key, other, row))) return false;
    for (const key of this.keys) {
      const [before, after] = [textOf(key, row), textOf(key, other)];
      // A value that two rows share is still taken.
      if (before !== undefined && key.repeats === 0) key.seen.delete(before);
      if (after !== undefined) key.seen.add(after);
    }
    row.splice(0, row.length, ...other);
    return true;
  }

  /** A new value for one key may spoil another that shares a column, so it may take several passes. */
  private avoidRepeats(row: Row): void {
    for (let pass = 0; pass < RANDOM_TRIES; pass++) {
      const clashing = this.keys.filter((key) => this.clashes(key, row));
      for (const key of clashing) this.findFreeValue(key, row);
      if (clashing.every(({ isExhausted }) => isExhausted)) return;
    }
  }

  private findFreeValue(key: Key, row: Row): void {
    const columns = this.withTied(key.columns).filter(
      (column) => row[column] !== null || key.columns.includes(column),
    );
    // The key's own columns come first, so that nothing else narrows their choice.
    const changing = [...new Set([...key.columns, ...columns])].filter(
      (column) => !this.designs[column]?.order,
    );
    const cellOf = this.cellsOf(row);
    const tries = RANDOM_TRIES + (key.isExhausted ? 0 : 2 * key.seen.size + 100);
    for (let tried = 0; tried < tries && this.clashes(key, row); tried++) {
      const counted = tried < RANDOM_TRIES ? this.choose : inTurn(key.serial++);
      for (const column of changing) row[column] = null;
      for (const column of changing) {
        const choose = key.columns.includes(column) ? counted : this.choose;
        row[column] = this.designs[column]?.source.draw({ choose, cellOf, reach: 1 }) ?? null;
      }
    }
    if (!this.clashes(key, row)) return;
    key.isExhausted = true;
    if (key.columns.every((column) => this.designs[column]?.mayBeMissing))
      for (const column of key.columns) row[column] = null;
  }

  private clashes(key: Key, row: Row, replaced?: Row): boolean {
    const text = textOf(key, row);
    return text !== undefined && !(replaced && textOf(key, replaced) === text) && key.seen.has(text);
  }

  private cellsOf(row: Row): (name: string) => string | null {
    return (name) => row[this.places.get(name) ?? -1] ?? null;
  }
}

/** Undefined where all of the key is missing, which never counts as a repeat. */
function textOf({ columns }: Key, row: Row): string | undefined {
  return columns.some((column) => row[column] !== null)
    ? columns.map((column) => row[column]).join('\0')
    : undefined;
}
