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

const ROWS_PER_TABLE = 2 ** 36;

/** The index of the row with this origin among those of its table, as it was loaded. */
export function rowAsLoaded(origin: number): number {
  return origin % ROWS_PER_TABLE;
}

interface LoadedFile {
  readonly name: string;
  readonly rowCount: number;
  readonly findLines: LineFinder;
  readonly lineOf?: (row: number) => number | undefined;
}

/** Files whose rows are numbered straight through. */
export class StackedFiles {
  private readonly starts: number[] = [];

  constructor(private readonly files: readonly LoadedFile[]) {
    let start = 0;
    for (const { rowCount } of files) {
      this.starts.push(start);
      start += rowCount;
    }
  }

  /** A row's file, and its index there. */
  placeOf(row: number): [file: LoadedFile, row: number] {
    let [low, high] = [0, this.starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((this.starts[middle] ?? 0) <= row) low = middle;
      else high = middle - 1;
    }
    const file = this.files[low];
    if (!file) throw new Error('a row has no file');
    return [file, row - (this.starts[low] ?? 0)];
  }
}

/** Asks each file once. */
export async function originsAt(
  places: readonly (readonly [file: LoadedFile, row: number] | undefined)[],
): Promise<(Origin | undefined)[]> {
  const byFile = new Map<LoadedFile, { at: number; row: number }[]>();
  for (const [at, place] of places.entries()) {
    if (!place) continue;
    const wanted = byFile.get(place[0]) ?? [];
    byFile.set(place[0], wanted);
    wanted.push({ at, row: place[1] });
  }
  const origins: (Origin | undefined)[] = places.map(() => undefined);
  for (const [{ name, findLines }, wanted] of byFile) {
    const lines = await findLines(wanted.map(({ row }) => row));
    for (const [nth, { at, row }] of wanted.entries()) origins[at] = { file: name, row, line: lines[nth] };
  }
  return origins;
}

/** The tables that a stage has loaded. A row's origin travels as one number, which says both its table and its row. */
export class Origins {
  private readonly tables: StackedFiles[] = [];

  /** Gives the number of the file's first row. */
  add(name: string, findLines: LineFinder): number {
    return this.addStacked(new StackedFiles([{ name, findLines, rowCount: ROWS_PER_TABLE }]));
  }

  addStacked(files: StackedFiles): number {
    return (this.tables.push(files) - 1) * ROWS_PER_TABLE;
  }

  /** Ask for many at once. Null, for a row that cannot be traced, gives undefined. */
  locate(numbers: readonly Cell[]): Promise<(Origin | undefined)[]> {
    return originsAt(
      numbers.map((number) =>
        typeof number === 'number'
          ? this.tables[Math.floor(number / ROWS_PER_TABLE)]?.placeOf(rowAsLoaded(number))
          : undefined,
      ),
    );
  }
}
