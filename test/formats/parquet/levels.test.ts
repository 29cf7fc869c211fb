import { parquetSchema } from 'hyparquet';
import { expect, test } from 'vitest';
import { parseStoredType } from '../../../src/formats/columnar/stored-type.js';
import { schemaElements } from '../../../src/formats/parquet/elements.js';
import { assembler, shred } from '../../../src/formats/parquet/levels.js';
import { columnsOf } from '../../../src/formats/parquet/schema.js';
import { CellVector } from '../../../src/frame/table/vector.js';

function columnOf(type) {
  const schema = schemaElements([{ name: 'a', stored: parseStoredType(type) }]);
  return columnsOf(parquetSchema({ schema }), [])[0];
}

// Each optional or repeated group on a leaf's path adds a definition level, and each repeated one a repetition level.
test.each([
  [
    'list<int64>',
    [[1, 2], null, [], [null, 3]],
    [{ cells: [1, 2, 3], definitions: [3, 3, 0, 1, 2, 3], repetitions: [0, 1, 0, 0, 0, 1] }],
  ],
  [
    'list<list<int64>>',
    [[[1, 2], [], null, [3]], [[null]]],
    [{ cells: [1, 2, 3], definitions: [5, 5, 3, 2, 5, 4], repetitions: [0, 2, 1, 1, 1, 0] }],
  ],
  [
    'struct<"x":int64,"y":list<int64>>',
    [{ x: 1, y: [2, 3] }, { x: null, y: null }, null],
    [
      { cells: [1], definitions: [2, 1, 0], repetitions: [0, 0, 0] },
      { cells: [2, 3], definitions: [4, 4, 1, 0], repetitions: [0, 1, 0, 0] },
    ],
  ],
  [
    'map<int64,int64>',
    [{ 1: 10, 2: null }, {}, null],
    [
      { cells: [1, 2], definitions: [2, 2, 1, 0], repetitions: [0, 1, 0, 0] },
      { cells: [10], definitions: [3, 2, 1, 0], repetitions: [0, 1, 0, 0] },
    ],
  ],
])('the levels of %s', (type, rows, leaves) => {
  const column = columnOf(type);
  expect(shred(column, rows)).toMatchObject(leaves);

  const stored = leaves.map(({ cells, definitions, repetitions }, leaf) => {
    let next = 0;
    const indices = definitions.map((level) => (level === column.leaves[leaf].maxDefinition ? next++ : -1));
    return { type: 'integer', vector: new CellVector(cells), indices, definitions, repetitions };
  });
  const nextRow = assembler(column, stored);
  expect(rows.map(() => nextRow())).toEqual(rows);
  expect(nextRow).toThrow('a column has too few values');
});

// The specification's rules of backward compatibility for lists.
const int = (name, repetition_type = 'REQUIRED') => ({ name, type: 'INT64', repetition_type });
const group = (name, num_children) => ({ name, num_children, repetition_type: 'REPEATED' });

test.each([
  ['three levels', [group('list', 1), int('element')], 'list<int64>'],
  ['a repeated value', [int('element', 'REPEATED')], 'list<int64>'],
  ['a group of two fields', [group('element', 2), int('x'), int('y')], 'list<struct<"x":int64,"y":int64>>'],
  ['a group named "array"', [group('array', 1), int('x')], 'list<struct<"x":int64>>'],
  ['a group named after the list', [group('a_tuple', 1), int('x')], 'list<struct<"x":int64>>'],
])('a list of %s', (_, elements, type) => {
  const list = { name: 'a', converted_type: 'LIST', repetition_type: 'OPTIONAL', num_children: 1 };
  const schema = [{ name: 'schema', num_children: 1 }, list, ...elements];
  expect(columnsOf(parquetSchema({ schema }), [])[0].stored).toMatchObject(parseStoredType(type));
});
