// Every value is made from a few choices. The way of choosing decides whether values are random, distinct or sorted.
import type { NumpyRandom } from '../../steps/transformations/numpy-random.js';

/** Gives a whole number from 0 up to `count`. */
export type Choose = (count: number) => number;

export function atRandom(random: NumpyRandom): Choose {
  return (count) => Math.floor(random.fraction() * count);
}

/** Takes each choice from the next digit of `serial`, so that counting up goes through every value. */
export function inTurn(serial: number): Choose {
  let rest = serial;
  return (count) => {
    const choice = rest % count;
    rest = Math.floor(rest / count);
    return choice;
  };
}

/** Chooses the value at this quantile of all the possible ones, so that rising fractions give sorted values. */
export function inOrder(fraction: number): Choose {
  let rest = fraction;
  return (count) => {
    const choice = Math.min(count - 1, Math.floor(rest * count));
    rest = rest * count - choice;
    return choice;
  };
}

export function oneAmong<Item>(items: readonly Item[], choose: Choose): Item | undefined {
  return items.length === 0 ? undefined : items[choose(items.length)];
}
