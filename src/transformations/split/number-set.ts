import { call, column, type Expression, summary } from '../../expression/tree.js';
import { type Frame, position, scratchName } from '../../frame/frame.js';
import { tableOf, vectorNamed } from '../../table/table.js';
import { NumberVector } from '../../table/vector.js';

const WORD = scratchName('word');
const NUMBER = scratchName('number');
const WORD_BITS = 32;

/** Some of the whole numbers from 0 up to a bound, one bit each: small enough to pass to and from an engine. */
export class NumberSet {
  private readonly words: Uint32Array;

  constructor(private readonly bound: number) {
    this.words = new Uint32Array(Math.ceil(bound / WORD_BITS));
  }

  /** The values of an expression that gives no number twice. */
  static async of(rows: Frame, number: Expression, bound: number): Promise<NumberSet> {
    const table = await rows
      .groupBy([['place', wordOf(number)]])
      .aggregate([['word', summary('sum', call('trunc', bitOf(number)))]])
      .collect();
    const [places, words] = [vectorNamed(table, 'place'), vectorNamed(table, 'word')];
    const set = new NumberSet(bound);
    for (let row = 0; row < table.rowCount; row++)
      set.words[Number(places.get(row))] = Number(words.get(row));
    return set;
  }

  add(number: number): void {
    this.words[number >>> 5] = (this.words[number >>> 5] ?? 0) | (1 << (number & 31));
  }

  has(number: number): boolean {
    return ((this.words[number >>> 5] ?? 0) & (1 << (number & 31))) !== 0;
  }

  /** The members that stand at these places in ascending order. */
  at(places: NumberSet): NumberSet {
    const chosen = new NumberSet(this.bound);
    for (let number = 0, place = 0; number < this.bound; number++) {
      if (this.has(number) && places.has(place++)) chosen.add(number);
    }
    return chosen;
  }

  /** The rows with one more column, which says whether their number is in the set. */
  mark(rows: Frame, number: Expression, name: string): Frame {
    const vector = new NumberVector(Float64Array.from(this.words));
    const words = rows.from(tableOf([{ name: WORD, type: 'integer', vector }]));
    const shifted = call('trunc', call('divide', column(WORD), bitOf(column(NUMBER))));
    return rows
      .derive([[NUMBER, number]])
      .join(words, { type: 'left', on: [[wordOf(column(NUMBER)), position]] })
      .select([...rows.names, [name, call('equal', call('remainder', shifted, 2), 1)]]);
  }
}

function wordOf(number: Expression): Expression {
  return call('quotient', number, WORD_BITS);
}

function bitOf(number: Expression): Expression {
  return call('power', 2, call('remainder', number, WORD_BITS));
}
