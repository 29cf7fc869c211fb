import { Bits } from '../../../frame/expression/bits.js';
import { call, type Expression, literal, summary } from '../../../frame/expression/tree.js';
import type { Frame } from '../../../frame/frame.js';

const bytesFor = (bound: number): number => (bound >>> 3) + 1;

/** A bit set of whole numbers from 0 up to a bound: small enough to pass to and from an engine. */
export class NumberSet {
  constructor(
    private readonly bound: number,
    private readonly bits = Bits.none(bytesFor(bound)),
  ) {}

  /** The set of the values that an expression takes. There must be at least one row. */
  static async of(rows: Frame, number: Expression, bound: number): Promise<NumberSet> {
    const [bits] = await rows.summarise([summary('bits_at', number, bytesFor(bound))]);
    return new NumberSet(bound, Bits.parse(String(bits)));
  }

  add(number: number): void {
    this.bits.set(number);
  }

  count(): number {
    let count = 0;
    for (let number = 0; number < this.bound; number++) if (this.bits.has(number)) count++;
    return count;
  }

  /** The members with these ranks, counted from 0 in ascending order. */
  at(ranks: NumberSet): NumberSet {
    const chosen = new NumberSet(this.bound);
    for (let number = 0, rank = 0; number < this.bound; number++) {
      if (this.bits.has(number) && ranks.bits.has(rank++)) chosen.add(number);
    }
    return chosen;
  }

  /** Whether a number below the bound is a member. Unlike a join, this leaves the rows in their order. */
  contains(number: Expression): Expression {
    return call('has_bit', number, { ...literal(this.bits.toString()), secret: true });
  }
}
