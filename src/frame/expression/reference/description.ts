/**
 * What the manual says of an `op` function. Its declaration says which parameters are optional, or may be repeated.
 * The example is the arguments of a call, for the rows of `EXAMPLE_ROWS`. Its result is one value if every row has the
 * same. Text is in quotes and a date is not, and `…` stands for further digits.
 */
export type Description = readonly [parameters: string, summary: string, example: string, result: string];

export interface Topic {
  readonly title: string;
  /** What holds for all its functions. */
  readonly note: string;
  readonly functions: Readonly<Record<string, Description>>;
}

export const EXAMPLE_ROWS = {
  ward: ['A', 'B', 'A', 'C'],
  age: [30, null, 70, 50],
  cost: [1, 2, 2, 7],
};
