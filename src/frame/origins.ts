import type { Cell } from './expression/types.js';

/** Where a row came from. */
interface Origin {
  readonly file: string;
  /** Its index among the file's rows, from 0. */
  readonly row: number;
  readonly line?: number;
}

/** The lines on which rows start, for rows in any order. An engine may have to read the file again for them. */
export type LineFinder = (rows: readonly number[]) => Promise<readonly (number | undefined)[]>;

const ROWS_PER_FILE = 2 ** 36;

/** The index among its file's rows of the row with this origin. */
export function rowInFile(origin: number): number {
  return origin % ROWS_PER_FILE;
}

/** The files that a stage has loaded. A row's origin travels as one number, which says both its file and its row. */
export class Origins {
  private readonly files: { readonly name: string; readonly findLines: LineFinder }[] = [];

  /** Gives the number of the file's first row. */
  add(name: string, findLines: LineFinder): number {
    return (this.files.push({ name, findLines }) - 1) * ROWS_PER_FILE;
  }

  /** Ask for many at once. Null, for a row that cannot be traced, gives undefined. */
  async locate(numbers: readonly Cell[]): Promise<(Origin | undefined)[]> {
    const origins: (Origin | undefined)[] = numbers.map(() => undefined);
    for (const [index, { name, findLines }] of this.files.entries()) {
      const wanted = numbers.flatMap((number, at) =>
        typeof number === 'number' && Math.floor(number / ROWS_PER_FILE) === index
          ? [{ at, row: rowInFile(number) }]
          : [],
      );
      if (wanted.length === 0) continue;
      const lines = await findLines(wanted.map(({ row }) => row));
      for (const [nth, { at, row }] of wanted.entries()) origins[at] = { file: name, row, line: lines[nth] };
    }
    return origins;
  }
}
