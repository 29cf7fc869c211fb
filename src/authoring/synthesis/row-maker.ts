// Makes rows, and keeps track of what holds across them: keys, order, and how many values are missing.
import { type Choose, inOrder, inTurn, oneAmong } from './choose.js';
import type { ColumnPlan } from './column-plans.js';
import { Fingerprints } from './fingerprints.js';

const RANDOM_TRIES = 8;
const RANGE_FACTORS = [1, 1, 0.01, 1000];

/** As the cells are written. */
export type Row = (string | null)[];

interface Key {
  readonly columns: readonly number[];
  readonly seen: Fingerprints;
  /** The next serial number to try, once random values keep repeating. */
  serial: number;
  isExhausted: boolean;
  /** How many rows had to repeat a value. */
  repeats: number;
}

export class RowMaker {
  readonly keys: readonly Key[];
  private readonly columnIndices: ReadonlyMap<string, number>;
  /** For each column, how many of the rows so far have a value. */
  private readonly present: number[];
  private made = 0;

  constructor(
    readonly plans: readonly ColumnPlan[],
    keys: readonly (readonly string[])[],
    private readonly total: number,
    private readonly choose: Choose,
  ) {
    this.columnIndices = new Map(plans.map(({ name }, index) => [name, index]));
    this.present = plans.map(() => 0);
    this.keys = keys
      .map((names) => ({
        columns: this.indicesOf(names),
        seen: new Fingerprints(),
        serial: 0,
        isExhausted: false,
        repeats: 0,
      }))
      .sort((a, b) => b.columns.length - a.columns.length);
  }

  indicesOf(names: readonly string[]): number[] {
    return names.flatMap((name) => this.columnIndices.get(name) ?? []).sort((a, b) => a - b);
  }

  /** The columns, and all that constraints link to them. */
  withTied(columns: readonly number[]): number[] {
    const all = new Set(columns);
    for (const column of all)
      for (const tied of this.indicesOf(this.plans[column]?.tiedTo ?? [])) all.add(tied);
    return [...all].sort((a, b) => a - b);
  }

  next(): Row {
    const row: Row = this.plans.map(() => null);
    const context = { choose: this.choose, cellOf: this.cellsOf(row), rangeFactor: 1 };
    for (const [column, { generator, missing, order, usesAll }] of this.plans.entries()) {
      const present = this.present[column] ?? 0;
      if (missing > 0 && this.choose(this.total - this.made) < missing - (this.made - present)) continue;
      this.present[column] = present + 1;
      const along = (present + 0.5) / (this.total - missing);
      row[column] = order
        ? generator.draw({ ...context, choose: inOrder(order === 1 ? along : 1 - along) })
        : ((usesAll ? generator.choices?.[present] : undefined) ?? generator.draw(context));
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
      (column) => !this.plans[column]?.order && (fills || row[column] !== null),
    );
    const other = row.map((cell, column) => (changing.includes(column) ? null : cell));
    const context = {
      choose: this.choose,
      cellOf: this.cellsOf(other),
      rangeFactor: oneAmong(RANGE_FACTORS, this.choose) ?? 1,
    };
    for (const column of changing) {
      const { generator, alternatives = [] } = this.plans[column] ?? {};
      other[column] = oneAmong([generator, ...alternatives], this.choose)?.draw(context) ?? null;
    }
    // Where nearly every value of a key is taken, the row keeps its own.
    for (const key of this.keys.filter((one) => this.clashes(one, other, row)))
      for (const column of key.columns) other[column] = row[column] ?? null;
    return other;
  }

  /** Overwrites `row` with `other`, unless that would repeat a key. */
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
      (column) => !this.plans[column]?.order,
    );
    const cellOf = this.cellsOf(row);
    const tries = RANDOM_TRIES + (key.isExhausted ? 0 : 2 * key.seen.size + 100);
    for (let tried = 0; tried < tries && this.clashes(key, row); tried++) {
      const counted = tried < RANDOM_TRIES ? this.choose : inTurn(key.serial++);
      for (const column of changing) row[column] = null;
      for (const column of changing) {
        const choose = key.columns.includes(column) ? counted : this.choose;
        row[column] = this.plans[column]?.generator.draw({ choose, cellOf, rangeFactor: 1 }) ?? null;
      }
    }
    if (!this.clashes(key, row)) return;
    key.isExhausted = true;
    if (key.columns.every((column) => this.plans[column]?.mayBeMissing))
      for (const column of key.columns) row[column] = null;
  }

  private clashes(key: Key, row: Row, replaced?: Row): boolean {
    const text = textOf(key, row);
    return text !== undefined && !(replaced && textOf(key, replaced) === text) && key.seen.has(text);
  }

  private cellsOf(row: Row): (name: string) => string | null {
    return (name) => row[this.columnIndices.get(name) ?? -1] ?? null;
  }
}

/** Undefined where all of the key is missing, which never counts as a repeat. */
function textOf({ columns }: Key, row: Row): string | undefined {
  return columns.some((column) => row[column] !== null)
    ? columns.map((column) => row[column]).join('\0')
    : undefined;
}
