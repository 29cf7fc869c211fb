// Converts between nested values and the flat leaves, with definition and repetition levels, that Parquet stores.

import type { Cell } from '../../frame/expression/types.js';
import { entriesOf, leafCell, leafValue, memberOf, objectOf } from '../columnar/nested.js';
import { Damage } from '../damage.js';
import type { LeafData } from './leaf-reader.js';
import type { Leaf, SchemaNode } from './schema.js';

/** A function that gives the value of the next row each time. `leaves` follows `column.leaves`. */
export function assembler(column: SchemaNode, leaves: readonly LeafData[]): () => Cell {
  const cursors = leaves.map((data) => ({ data, slot: 0 }));

  function readerOf(node: SchemaNode, asEntry = false): () => Cell {
    const first = node.leaves[0].index - column.leaves[0].index;
    const own = cursors.slice(first, first + node.leaves.length);
    const [cursor] = own;
    if (!cursor) throw new Damage('a column has no values');
    const { data } = cursor;
    const { indices } = data;
    if (node.kind === 'leaf')
      return () => leafValue(data, node.stored, indices ? (indices[cursor.slot++] ?? -1) : cursor.slot++);
    const definition = () => {
      const level = data.definitions[cursor.slot];
      if (level === undefined) throw new Damage('a column has too few values');
      return level;
    };
    const skip = (value: Cell) => {
      for (const each of own) each.slot++;
      return value;
    };
    if (node.kind === 'struct') {
      const members = node.members.map((member) => ({ name: member.name, read: readerOf(member) }));
      if (asEntry) return () => members.map(({ read }) => read());
      return () =>
        definition() < node.defined ? skip(null) : objectOf(members.map(({ name, read }) => [name, read()]));
    }
    const isMap = node.stored.kind === 'map';
    const readItem = readerOf(node.item, isMap);
    return () => {
      if (definition() < node.defined) return skip(null);
      if (definition() === node.defined) return skip(isMap ? {} : []);
      const items = [readItem()];
      while (data.repetitions[cursor.slot] === node.repeated) items.push(readItem());
      return isMap ? objectOf(items.filter(Array.isArray).map(([key, value]) => [key, value])) : items;
    };
  }

  return readerOf(column);
}

interface ShreddedLeaf {
  readonly leaf: Leaf;
  /** The values that are present. */
  readonly cells: Cell[];
  readonly definitions: number[];
  readonly repetitions: number[];
}

export function shred(column: SchemaNode, values: readonly unknown[]): ShreddedLeaf[] {
  const shredded = column.leaves.map(
    (leaf): ShreddedLeaf => ({ leaf, cells: [], definitions: [], repetitions: [] }),
  );

  function addSlot(node: SchemaNode, definition: number, repetition: number, cell: Cell = null): void {
    for (const { index } of node.leaves) {
      const target = shredded[index - column.leaves[0].index];
      target?.definitions.push(definition);
      target?.repetitions.push(repetition);
      if (cell !== null) target?.cells.push(cell);
    }
  }

  function add(node: SchemaNode, value: unknown, repetition: number): void {
    if (node.kind === 'leaf') {
      const cell = leafCell(value, node.leaves[0].stored) ?? null;
      addSlot(node, cell === null ? node.defined - 1 : node.defined, repetition, cell);
    } else if (typeof value !== 'object' || value === null) addSlot(node, node.defined - 1, repetition);
    else if (node.kind === 'struct') {
      for (const member of node.members) add(member, memberOf(value, member.name), repetition);
    } else {
      const items =
        node.stored.kind === 'map' ? entriesOf(value, node.stored.key) : Array.isArray(value) ? value : [];
      if (items.length === 0) addSlot(node, node.defined, repetition);
      for (let i = 0; i < items.length; i++) add(node.item, items[i], i === 0 ? repetition : node.repeated);
    }
  }

  for (const value of values) add(column, value, 0);
  return shredded;
}
