// Lays values out in Arrow's buffers. This file and read-batch.ts are the only ones that know the private layout of
// flechette's Batch, which may change in any release, so its version is pinned.
import { Batch, Column, type DataType, Type } from '@uwdata/flechette';
import { MILLIS_PER_DAY } from '../../frame/expression/time.js';
import type { Cell } from '../../frame/expression/types.js';
import { CellVector, cellsOf, MissingVector, type Vector } from '../../frame/table/vector.js';
import { dataViewOf } from '../../frame/table/word-at-a-time.js';
import { entriesOf, leafCell, memberOf } from '../columnar/nested.js';
import {
  bytesOf,
  copyText,
  encodeValues,
  packBits,
  presenceOf,
  totalTextLength,
} from '../columnar/plain-encoding.js';
import { type FieldToWrite, isScalar, type ScalarType, type StoredType } from '../columnar/stored-type.js';
import { arrowTypeOf } from './types.js';

type Buffers = Pick<ConstructorParameters<typeof Batch>[0], 'values' | 'offsets' | 'children'>;

export function buildBatch(vector: Vector, stored: StoredType): Batch<unknown> {
  const present = presenceOf(vector);
  let nullCount = 0;
  for (let row = 0; row < present.length; row++) if (!present[row]) nullCount++;
  const validity = packBits(nullCount > 0 ? vector.length : 0, (row) => present[row] === 1);
  return new Batch({
    length: vector.length,
    nullCount,
    type: arrowTypeOf(stored),
    validity,
    ...buffersOf(vector, stored),
  });
}

/** A batch with no rows. That of a categorical has its dictionary. */
export function emptyBatch({ stored, categories }: FieldToWrite, type: DataType): Batch<unknown> {
  const none = new MissingVector(0);
  if (!categories || type.typeId !== Type.Dictionary) return buildBatch(none, stored);
  const dictionary = new Column([buildBatch(new CellVector(categories.values), stored)], type.dictionary);
  return Object.assign(buildBatch(none, { kind: 'int', bits: 32 }), { type, dictionary });
}

function buffersOf(vector: Vector, stored: StoredType): Buffers {
  if (isScalar(stored)) return scalarBuffers(vector, stored);
  const cells = cellsOf(vector);
  if (stored.kind === 'struct') {
    const members = (name: string) => cells.map((cell) => memberOf(cell, name));
    return { children: stored.fields.map((field) => childBatch(members(field.name), field.stored)) };
  }
  if (stored.kind === 'list' && stored.size) {
    const missing = new Array<Cell>(stored.size).fill(null);
    return {
      children: [
        childBatch(
          cells.flatMap((cell) => cell ?? missing),
          stored.item,
        ),
      ],
    };
  }
  const lists = cells.map((cell): unknown[] =>
    stored.kind === 'map' ? entriesOf(cell, stored.key) : Array.isArray(cell) ? cell : [],
  );
  const offsets = new Int32Array(lists.length + 1);
  for (const [row, list] of lists.entries()) offsets[row + 1] = (offsets[row] ?? 0) + list.length;
  const item: StoredType =
    stored.kind === 'list'
      ? stored.item
      : {
          kind: 'struct',
          fields: (['key', 'value'] as const).map((name) => ({ name, stored: stored[name] })),
        };
  return { offsets, children: [childBatch(lists.flat(), item)] };
}

function childBatch(values: readonly unknown[], stored: StoredType): Batch<unknown> {
  const cells = values.map((value) =>
    isScalar(stored) ? (leafCell(value, stored) ?? null) : typeof value === 'object' ? value : null,
  );
  return buildBatch(new CellVector(cells), stored);
}

function scalarBuffers(vector: Vector, stored: ScalarType): Buffers {
  switch (stored.kind) {
    case 'null':
      return {};
    case 'boolean':
      return { values: packBits(vector.length, (row) => vector.get(row) === true) };
    case 'date': {
      if (!stored.bits) return { values: encodeValues(vector, stored, 4) };
      return {
        values: BigInt64Array.from(cellsOf(vector), (days) => BigInt(Number(days)) * BigInt(MILLIS_PER_DAY)),
      };
    }
    case 'string':
    case 'binary': {
      if (stored.kind === 'binary' && stored.size)
        return { values: encodeValues(vector, stored, stored.size) };
      const text = bytesOf(vector, stored);
      const values = new Uint8Array(totalTextLength(text));
      const view = dataViewOf(values);
      const offsets = new Int32Array(text.length + 1);
      for (let row = 0; row < text.length; row++)
        offsets[row + 1] = copyText(text, row, view, offsets[row] ?? 0);
      return { values, offsets };
    }
    default:
      return { values: encodeValues(vector, stored, widthOf(stored)) };
  }
}

function widthOf(stored: ScalarType): number {
  if ('bits' in stored && stored.bits) return stored.bits / 8;
  const type = arrowTypeOf(stored);
  if ('bitWidth' in type) return type.bitWidth / 8;
  return 'stride' in type ? type.stride : 8;
}
