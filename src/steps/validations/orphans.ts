// Finds the rows whose parent was removed, and theirs in turn. Each table is read once, however long the chains are.
import { call, type Expression, literal } from '../../frame/expression/tree.js';
import type { Frame } from '../../frame/frame.js';
import { vectorNamed } from '../../frame/table/table.js';
import { numbered, rowNumber } from './failure-cases.js';
import { matchKeys } from './key-match.js';

export const [KEPT, DROPPED, QUARANTINED] = [0, 1, 2];

/** One of those for each row of a table. Of two that apply, the greater holds. */
export type Fates = Uint8Array;

/** A check that each row of one table has a row with its key in another, or in the same. */
export interface Link {
  readonly child: Frame;
  readonly parent: Frame;
  readonly on: readonly (readonly [ours: Expression, theirs: Expression])[];
  readonly when?: Expression;
  /** What becomes of an orphan. */
  readonly fate: number;
}

const NONE = -1;

/**
 * `fates` says what the checks do to each table of the links, and is updated. Gives for each link what became of the
 * parents of its orphans, and `KEPT` for its other rows. A row that is removed for another reason is no orphan.
 */
export async function findOrphans(
  links: readonly Link[],
  fates: ReadonlyMap<string, Fates>,
): Promise<Map<Link, Fates>> {
  const fatesOf = ({ key }: Frame): Fates => fates.get(key) ?? new Uint8Array();
  const families = new Map<Link, Families>();
  const causes = new Map(links.map((link) => [link, new Uint8Array(fatesOf(link.child).length)]));
  let removed = new Map([...fates].map(([key, rows]) => [key, removedRows(rows)]));
  while (removed.size > 0) {
    // All the links look before any removes, so their order does not matter.
    const found: [Link, number[]][] = [];
    for (const [link, cause] of causes) {
      const parents = removed.get(link.parent.key);
      if (!parents?.length) continue;
      const family = families.get(link) ?? (await Families.of(link));
      families.set(link, family);
      const [orphans, own]: [number[], Fates] = [[], fatesOf(link.child)];
      for (const [row, fate] of family.remove(parents, fatesOf(link.parent))) {
        if (own[row] !== KEPT) continue;
        cause[row] = fate;
        orphans.push(row);
      }
      if (link.fate !== KEPT) found.push([link, orphans]);
    }
    removed = new Map();
    for (const [{ child, fate }, orphans] of found) {
      const [own, rows] = [fatesOf(child), removed.get(child.key) ?? []];
      for (const row of orphans) {
        if (own[row] === KEPT) rows.push(row);
        own[row] = Math.max(at(own, row), fate);
      }
      removed.set(child.key, rows);
    }
  }
  for (const [{ child, fate }, cause] of causes)
    for (const row of fate === KEPT ? removedRows(fatesOf(child)) : []) cause[row] = KEPT;
  return causes;
}

export function removedRows(fates: Fates): number[] {
  const rows: number[] = [];
  for (let row = 0; row < fates.length; row++) if (fates[row] !== KEPT) rows.push(row);
  return rows;
}

/** The parents and children that share each key. A key is known by the position of its first parent. */
class Families {
  private readonly parentsLeft: Int32Array;
  private readonly firstChild: Int32Array;
  private readonly fateOfKey: Fates;

  /** `nextChild` comes with the key of each child, and is turned into a linked list for each key. */
  private constructor(
    private readonly keyOfParent: Int32Array,
    private readonly nextChild: Int32Array,
  ) {
    this.parentsLeft = new Int32Array(keyOfParent.length);
    for (const key of keyOfParent) if (key !== NONE) this.parentsLeft[key] = at(this.parentsLeft, key) + 1;
    this.fateOfKey = new Uint8Array(keyOfParent.length);
    this.firstChild = new Int32Array(keyOfParent.length).fill(NONE);
    for (const [row, key] of nextChild.entries()) {
      if (key === NONE) continue;
      nextChild[row] = at(this.firstChild, key);
      this.firstChild[key] = row;
    }
  }

  static async of({ child, parent, on, when }: Link): Promise<Families> {
    const own = on.map(([, theirs]) => [theirs, theirs] as const);
    return new Families(await keysOf(parent, parent, own), await keysOf(child, parent, on, when));
  }

  /** Gives the children that are left with no parent, each with what became of its parents. */
  *remove(parents: readonly number[], fates: Fates): Iterable<[row: number, fate: number]> {
    for (const row of parents) {
      const key = at(this.keyOfParent, row);
      if (key === NONE) continue;
      const cause = Math.max(at(this.fateOfKey, key), at(fates, row));
      this.fateOfKey[key] = cause;
      this.parentsLeft[key] = at(this.parentsLeft, key) - 1;
      if (this.parentsLeft[key] > 0) continue;
      for (let child = at(this.firstChild, key); child !== NONE; child = at(this.nextChild, child))
        yield [child, cause];
    }
  }
}

function at(numbers: ArrayLike<number>, index: number): number {
  return numbers[index] ?? NONE;
}

async function keysOf(frame: Frame, parent: Frame, on: Link['on'], when?: Expression): Promise<Int32Array> {
  const matched = matchKeys(frame, numbered(parent), on, [rowNumber]);
  const [first = literal(null)] = matched.values;
  const keys = new Int32Array(await frame.count());
  let row = 0;
  for await (const batch of matched.frame
    .select([['key', when ? call('if', when, first, null) : first]])
    .batches()) {
    const values = vectorNamed(batch, 'key');
    for (let index = 0; index < batch.rowCount; index++) keys[row++] = Number(values.get(index) ?? NONE);
  }
  return keys;
}
