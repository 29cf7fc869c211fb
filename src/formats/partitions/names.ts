// The names of Hive's folders, `column=value`, as pyarrow writes them, but safe on every file system.
import { runError } from '../../errors.js';

/** Tells our files from those of other programs. */
export const OUR_PART = /^stagerun-\d+\.parquet$/;
/** Our own writer gives each partition one file. */
export const PART_NAME = partName(0, 1);

/** The names of a folder's files sort as their numbers do. */
export function partName(index: number, count: number): string {
  return `stagerun-${String(index).padStart(String(count - 1).length, '0')}.parquet`;
}

const MISSING = '__HIVE_DEFAULT_PARTITION__';
const MAX_NAME_LENGTH = 255;

/** Names the folders of one data set. */
export class FolderNames {
  /** By path in lower case, the spelling that has it. */
  private readonly taken = new Map<string, string>();

  constructor(private readonly columns: readonly string[]) {}

  /** The folder for these values of the columns. Null is a missing value. Messages never hold a value. */
  pathOf(values: readonly (string | null)[]): string {
    return this.columns.reduce((parent, column, level) => {
      const name = this.nameIn(parent, column, values[level] ?? null);
      if (name.length <= MAX_NAME_LENGTH) return `${parent}${name}/`;
      throw runError(`a value of column "${column}" is too long to name a folder`, {
        hint: `a name has at most ${MAX_NAME_LENGTH} characters, and three for each byte that is escaped; partition by a shorter code`,
        at: ['partition_cols'],
      });
    }, '');
  }

  private nameIn(parent: string, column: string, value: string | null): string {
    // Readers skip a name that starts with "_" or ".", and Windows keeps names such as "con.x".
    const start = `${escaped(column, /^_|[^\w~-]/gu)}=`;
    if (value === null) return start + MISSING;
    if (value === MISSING) {
      throw runError(`column "${column}" holds the text ${MISSING}, which would be read as a missing value`, {
        hint: 'change it with a "replace" step',
        at: ['partition_cols'],
      });
    }
    // Windows drops a dot at the end.
    const name = start + escaped(value, /[^\w.~-]|\.$/gu);
    const folded = parent + name.toLowerCase();
    const owner = this.taken.get(folded) ?? (value.toUpperCase() === MISSING ? MISSING : name);
    this.taken.set(folded, owner);
    // Where letter case is ignored, "Leeds" and "leeds" would be one folder.
    return owner === name ? name : start + escaped(value, /[^\d_~-]/gu);
  }
}

function escaped(text: string, unsafe: RegExp): string {
  return text.replace(unsafe, (found) =>
    Buffer.from(found).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );
}
