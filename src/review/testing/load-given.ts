// Loads a given table as its entry of `load` would have loaded the real one.
import { extname } from 'node:path';
import type { Load } from '../../config/stage.js';
import type { Engine } from '../../engines/engine.js';
import { runError } from '../../errors.js';
import type { Format } from '../../formats/define-format.js';
import type { ReadContext } from '../../formats/format.js';
import { findFormat, formatOfPath } from '../../formats/formats.js';
import { withLoadedIndex } from '../../formats/loaded-index.js';
import { sharedReadOptions } from '../../formats/shared-options.js';
import { typeStack } from '../../formats/stack/type-stack.js';
import { mapText } from '../../formats/typing/mixed-cells.js';
import { Frame } from '../../frame/frame.js';
import type { Origins } from '../../frame/origins.js';
import { tableOf } from '../../frame/table/table.js';
import { TextVector } from '../../frame/table/vector.js';
import type { Input, Plan } from '../../plan/plan.js';
import { loadCustom, loadTable } from '../../run/load.js';
import { checkOptions } from '../../yaml/check-options.js';
import { type Mapping, ownValue, without } from '../../yaml/mapping.js';
import { object, toList } from '../../yaml/option.js';
import { locateIn, type StageTest } from './test-file.js';
import { isNestedValue, isQuotedAsText, namesIn, tableOfRows, valuesIn } from './written-rows.js';

export class GivenTables {
  constructor(
    private readonly test: StageTest,
    private readonly plan: Plan,
    private readonly engine: Engine,
  ) {}

  load(input: Input, origins: Origins, context: ReadContext): Promise<Frame> {
    const [key = ''] = input.keys;
    const table = ownValue(this.test.given, key) ?? [];
    // A test need give only the columns that matter to it, so the options may name others.
    return typeof table === 'string'
      ? this.fixture(input, key, origins, context)
      : this.rows(table, input.load, key, origins, { ...context, isPart: true, namesAreChecked: true });
  }

  /** One of the same kind as the real file is read with all the options, and any other with those of every format. */
  private async fixture(input: Input, key: string, origins: Origins, context: ReadContext): Promise<Frame> {
    const { load, name } = input;
    const loader = this.plan.loaders.get(load);
    const own = formatOfPath(name);
    const hasSameExtension = pathsOf(load).some(
      (path) => extname(path).toLowerCase() === extname(name).toLowerCase(),
    );
    if (loader && (hasSameExtension || !own)) {
      const frames = await loadCustom(
        this.engine,
        loader,
        { ...input, keys: load.returnKeys ?? [key] },
        context,
      );
      const frame = frames.find((each) => each.key === key);
      if (frame) return frame;
    }
    const isAlike = !loader && (hasSameExtension || !own || own === formatOf(load));
    const names = Object.keys(own?.readOptions ?? {});
    // Where the entry does not tell its format, as for a folder, the fixture's own takes what it knows.
    const options = isAlike
      ? load.options
      : formatOf(load) || loader
        ? typingOptions(load)
        : only(load.options, names);
    const reading: Load = isAlike
      ? { ...load, paths: [name] }
      : { ...load, paths: [name], options, format: undefined, importFrom: undefined };
    // Where each sheet is a table, the key says which.
    const { sheet_name } = options;
    const isSheet = load.key === undefined && (sheet_name === null || Array.isArray(sheet_name));
    const chosen = isSheet ? { ...options, sheet_name: key } : options;
    const file = { ...input, options: chosen, load: { ...reading, options: chosen } };
    return loadTable(this.engine, origins, [file], context, new Map());
  }

  private async rows(
    rows: readonly Mapping[],
    load: Load,
    key: string,
    origins: Origins,
    context: ReadContext,
  ): Promise<Frame> {
    const { test } = this;
    const { name } = test.file;
    const format = formatOf(load);
    const columnsWith = (isWanted: (value: unknown) => boolean) =>
      namesIn(rows).filter((column) => valuesIn(rows, column).some(isWanted));
    const nested = columnsWith(isNestedValue);
    if (format?.hasHeader && nested[0] !== undefined) {
      const { position } = locateIn(test, { message: '', at: ['given', key], mention: nested[0] });
      throw runError(`column "${nested[0]}" holds a list or a mapping, which ${format.name} cannot`, {
        hint: 'put the value in quotes',
        position: position && { file: position.file, line: position.line },
      });
    }
    // In CSV, quotes do not make a number text, and an empty cell is missing.
    const isCsv = format?.typesItself === true;
    const asText = [...(isCsv ? [] : columnsWith(isQuotedAsText)), ...toList(load.sourceColumn)];
    const { columns, rowCount } = await tableOfRows(rows, name);
    const wanted = load.importFrom === undefined && load.options.columns;
    const kept = Array.isArray(wanted)
      ? [...new Set([...wanted.map(String), ...toList(load.sourceColumn)])].flatMap((each) =>
          columns.filter((column) => column.name === each),
        )
      : columns;
    const cells = kept.map((column) =>
      isCsv && column.vector instanceof TextVector
        ? { ...column, vector: mapText(column.vector, (cell) => cell || null) }
        : column,
    );
    const { usecols, ...options } = checkOptions(object(sharedReadOptions), typingOptions(load));
    const lineOf = (row: number) => test.file.positionOf([...test.at, 'given', key, row]).line;
    const findLines = async (numbers: readonly number[]) => numbers.map(lineOf);
    const table = await typeStack(
      tableOf(cells, rowCount),
      {
        name,
        options: { ...options, ...(usecols && { usecols: [...usecols, ...toList(load.sourceColumn)] }) },
        untyped: new Set(namesIn(rows).filter((column) => !nested.includes(column))),
        convention: undefined,
        fileOf: () => name,
        lineOf,
        findLines,
      },
      {
        ...context,
        textColumns: (column) => asText.includes(column) || context.textColumns?.(column) === true,
      },
    );
    const frame = Frame.of(this.engine, table, key).withOrigins(origins.add(name, findLines));
    return withLoadedIndex(frame, options).materialise();
  }
}

function pathsOf({ source, paths }: Load): readonly string[] {
  return source?.kind === 'url' ? source.urls : paths;
}

function formatOf(load: Load): Format | undefined {
  const { format, members = [] } = load;
  return format === undefined
    ? [...pathsOf(load), ...members].map(formatOfPath).find(Boolean)
    : findFormat(format);
}

/** Those that do not depend on a file's layout. A user's loader leaves two of them to us. */
function typingOptions({ importFrom, options }: Load): Mapping {
  if (importFrom !== undefined) return only(options, ['parse_dates', 'index_col']);
  const shared = only(options, Object.keys(sharedReadOptions));
  // Excel's letters are places in a sheet.
  return typeof options.usecols === 'string' ? without(shared, ['usecols']) : shared;
}

function only(options: Mapping, names: readonly string[]): Mapping {
  return without(
    options,
    Object.keys(options).filter((name) => !names.includes(name)),
  );
}
