import type { ReadContext } from '../../../formats/format.js';
import { loadedColumns } from '../../../formats/loaded-columns.js';
import { indexFlag } from '../../../formats/loaded-index.js';
import { type Stack, untypedColumns } from '../../../formats/stack/type-stack.js';
import type { Relation } from '../../../frame/relation.js';
import { vectorNamed } from '../../../frame/table/table.js';
import { cellsOf } from '../../../frame/table/vector.js';
import { loadedRelation } from './load-options.js';
import { GUESSING_ROWS } from './scan-csv.js';
import type { SqlFrames } from './sql-frames.js';
import { typeColumn } from './type-column.js';

/** As `typeStack`, for rows that lie in the database. */
export async function typeStackInSql(
  frames: SqlFrames,
  rows: Relation,
  stack: Stack,
  context: ReadContext,
): Promise<Relation> {
  const { name: file, options, fileOf, findLines } = stack;
  const fields = [...rows.fields];
  const names = fields.map(({ name }) => name);
  const loaded = loadedColumns(names, file, options, context);
  const untyped = untypedColumns(names, stack, context);
  let frame = frames
    .frameOf(await frames.compiler.compile(rows), rows.fields)
    .rename(new Map(loaded.map(({ position, name }) => [names[position] ?? name, name])));
  const head =
    untyped.length > 0 &&
    (await frame
      .select(untyped.map(({ name }) => name))
      .slice(0, GUESSING_ROWS)
      .collect());
  for (const column of untyped) {
    const { name, position } = column;
    const firstCells = (head ? cellsOf(vectorNamed(head, name)) : []).filter(
      (cell) => typeof cell === 'string',
    );
    const origin = { name, file, context, fileOf };
    const typed = await typeColumn(frames, frame, { ...column, firstCells }, origin, findLines);
    frame = typed.frame;
    fields[position] = { ...typed.field, name: names[position] ?? name, ...indexFlag(fields[position]) };
  }
  return (await loadedRelation(frames, frame, fields, { file: stack, options, context, findLines, fileOf }))
    .relation;
}
