import type { DataFile, ReadContext } from '../../../formats/format.js';
import { applyOptions, askedDtype } from '../../../formats/load-options.js';
import { inZone, loadedColumns } from '../../../formats/loaded-columns.js';
import type { LoadOptions } from '../../../formats/shared-options.js';
import { call, cast, column, type Expression, isPresent, literal } from '../../../frame/expression/tree.js';
import type { Field } from '../../../frame/expression/types.js';
import { type Frame, position } from '../../../frame/frame.js';
import type { LineFinder } from '../../../frame/origins.js';
import { emptyTable, fieldsOf, tableOf } from '../../../frame/table/table.js';
import { MissingVector, type Vector } from '../../../frame/table/vector.js';
import { silentLog } from '../../../log.js';
import type { Loaded } from '../../engine.js';
import type { SqlFrames } from './sql-frames.js';

interface Load {
  readonly file: Pick<DataFile, 'name'>;
  readonly options: LoadOptions;
  readonly context: ReadContext;
  readonly findLines: LineFinder;
  readonly fileOf?: (row: number) => string;
}

/** As `applyOptions`, for typed rows. `frame` has the used columns, and `inFile` the fields of all. */
export async function loadedRelation(
  frames: SqlFrames,
  frame: Frame,
  inFile: readonly Field[],
  load: Load,
): Promise<Loaded> {
  const { file, options, context, findLines } = load;
  const fields = fieldsOf(
    applyOptions({ table: emptyTable(inFile) }, file.name, options, context, true).table,
  );
  const loaded = loadedColumns(
    inFile.map(({ name }) => name),
    file.name,
    options,
    context,
  );
  for (const { name, position: index, isUsed, rules } of loaded) {
    const field = inFile[index];
    if (!field || !isUsed) continue;
    const value = zoned(name, inZone(field, rules));
    const range = field.type === 'integer' ? askedDtype(name, options)?.range : undefined;
    if (range)
      await rejectFirst(
        frame,
        call('or', call('less', value, range[0]), call('greater', value, range[1])),
        value,
        field,
        inFile,
        load,
      );
    if (rules.wanted === 'date' && field.type !== 'date')
      await rejectFirst(
        frame,
        call('and', isPresent(value), call('is_missing', cast(value, 'date'))),
        value,
        field,
        inFile,
        load,
      );
  }
  const zones = new Map(
    loaded.map(({ name, position: index, rules }) => [name, inFile[index] && inZone(inFile[index], rules)]),
  );
  const selected = frame.select(
    fields.map(({ name, type }) => [
      name,
      frame.has(name) ? cast(zoned(name, zones.get(name)), type) : literal(null),
    ]),
  );
  const query = await frames.compiler.compile(selected.relation);
  const { dialect, isPartitioned } = frames.session;
  const isCheap =
    query.cost < dialect.costs.store && query.order[isPartitioned ? 'isRowNumber' : 'isPresorted'];
  return {
    relation: frames.compiler.relationOf(isCheap ? query : await frames.session.store(query, true), fields),
    findLines,
  };
}

/** A date is taken from an instant in its zone. */
function zoned(name: string, field: Field | undefined): Expression {
  return field?.parameters ? cast(column(name), field) : column(name);
}

/** Has `applyOptions` throw its own error, by showing it a table in which only the first invalid row has a value. */
async function rejectFirst(
  frame: Frame,
  isInvalid: Expression,
  value: Expression,
  field: Field,
  inFile: readonly Field[],
  load: Load,
): Promise<void> {
  const invalid = frame
    .select([
      ['row', position],
      ['cell', value],
      ['is invalid', isInvalid],
    ])
    .filter(column('is invalid'));
  const [row, cell = null] = (await invalid.slice(0, 1).collect()).columns.map(({ vector }) => vector.get(0));
  if (typeof row !== 'number') return;
  const [line] = await load.findLines([row]);
  const missing = new MissingVector(row + 1);
  const alone: Vector = {
    length: row + 1,
    get: (at) => (at === row ? cell : null),
    take: (rows) => missing.take(rows),
  };
  const table = tableOf(inFile.map((each) => ({ ...each, vector: each === field ? alone : missing })));
  applyOptions(
    { table, lineOf: () => line, fileOf: load.fileOf },
    load.file.name,
    load.options,
    { ...load.context, log: silentLog },
    true,
  );
}
