import { column, type Expression } from '../../frame/expression/tree.js';
import { type Frame, position, scratchName } from '../../frame/frame.js';
import type { Named } from '../../frame/lowering.js';
import { type Table, tableOf } from '../../frame/table/table.js';
import { mapOver } from '../../yaml/mapping.js';

/**
 * A table on its way through the validations. A schema may convert, add or filter columns for those after it, but the
 * rows stay the same, and so do the values as they came: rejected rows are given back with those.
 */
export class View {
  private constructor(
    /** It also holds working columns, and those that a schema filtered out. */
    readonly frame: Frame,
    readonly names: readonly string[],
    /** The columns as they came. */
    readonly originals: ReadonlyMap<string, Expression>,
    /** The same rows with no groups: one object, so that rules over it are known to share a pass. */
    readonly rows: Frame = frame.groupBy([]),
  ) {}

  static of(frame: Frame): View {
    return new View(frame, frame.names, mapOver(frame.names, column));
  }

  /** Replaces or adds columns. `working` columns are computed from the old values, and are not shown. */
  derive(values: readonly Named<Expression>[], working: readonly Named<Expression>[] = []): View {
    if (values.length + working.length === 0) return this;
    const saved = values
      .map(([name]) => name)
      .filter((name) => this.originals.has(name) && !this.frame.has(savedName(name)));
    return new View(
      this.frame.derive([
        ...values,
        ...working,
        ...saved.map((name): Named<Expression> => [savedName(name), column(name)]),
      ]),
      [...new Set([...this.names, ...values.map(([name]) => name)])],
      new Map([...this.originals, ...saved.map((name) => [name, column(savedName(name))] as const)]),
    );
  }

  /** As `derive`, for values that are in memory, with a row for each row. */
  withColumns({ columns }: Table): View {
    if (columns.length === 0) return this;
    const nameOf = (name: string) => scratchName(`given ${this.frame.names.length} ${name}`);
    const given = this.frame.from(tableOf(columns.map((one) => ({ ...one, name: nameOf(one.name) }))));
    const joined = this.frame.join(given, { type: 'left', on: [[position, position]] });
    return new View(joined, this.names, this.originals).derive(
      columns.map(({ name }) => [name, column(nameOf(name))]),
    );
  }

  /** The columns stay in the frame under their old names too, as the originals. */
  rename(newNames: ReadonlyMap<string, string>): View {
    if (newNames.size === 0) return this;
    const renamed = (names: readonly string[]) => names.map((name) => newNames.get(name) ?? name);
    const { frame, originals } = this.derive([...newNames].map(([old, name]) => [name, column(old)]));
    return new View(frame.withIndex(renamed(frame.index)), renamed(this.names), originals);
  }

  showing(names: readonly string[]): View {
    return new View(this.frame, names, this.originals, this.rows);
  }

  get visible(): Frame {
    return showing(this.frame, this.names);
  }
}

/** As `select`, but the frame itself if that would change nothing. */
export function showing(frame: Frame, names: readonly string[]): Frame {
  const isSame =
    frame.names.length === names.length && frame.names.every((name, index) => name === names[index]);
  return isSame ? frame : frame.select(names);
}

function savedName(name: string): string {
  return scratchName(`original ${name}`);
}
