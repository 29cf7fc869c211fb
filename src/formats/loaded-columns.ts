import { runError } from '../errors.js';
import { columnHint, likelyTypos } from '../frame/column-errors.js';
import { type Field, isTemporal } from '../frame/expression/types.js';
import { isMapping, toList } from '../yaml/option.js';
import { unnamedColumn } from './column-names.js';
import type { ReadContext } from './format.js';
import { indexFlag } from './loaded-index.js';
import type { LoadOptions } from './shared-options.js';
import { describesTimes, type TypingRules, typingRules } from './typing/rules.js';

// Which columns a load gives, and by what rules, from the names in the file alone.

/** One column of the loaded table. */
export interface LoadedColumn {
  /** Its place in the file. */
  readonly position: number;
  readonly name: string;
  readonly rules: TypingRules;
  /** False if the stage never looks at it, so that it need not be read. */
  readonly isUsed: boolean;
}

/** The columns that a load gives, in their order, from the names in the file. */
export function loadedColumns(
  names: readonly string[],
  fileName: string,
  options: LoadOptions,
  context: ReadContext,
): LoadedColumn[] {
  const find = (option: string, among: readonly number[]) => (column: string | number) => {
    const position = typeof column === 'number' ? among[column] : among.find((at) => names[at] === column);
    if (position !== undefined) return [position];
    if (context.isPart && typeof column === 'string') return [];
    const candidates = among.map((at) => names[at] ?? '');
    throw runError(`"${option}" names column ${JSON.stringify(column)}, which is not in "${fileName}"`, {
      hint:
        typeof column === 'number'
          ? `positions go from 0 to ${among.length - 1}`
          : columnHint(column, candidates),
      at: [option],
    });
  };
  const { usecols, index_col, parse_dates } = options;
  const all = [...names.keys()];
  const chosen = usecols && new Set(usecols.flatMap(find('usecols', all)));
  const kept = chosen ? all.filter((position) => chosen.has(position)) : all;
  const front =
    index_col === false || index_col === null ? [] : toList(index_col).flatMap(find('index_col', kept));
  const dates =
    typeof parse_dates === 'boolean' ? [] : toList(parse_dates).flatMap(find('parse_dates', kept));
  const resolved = { ...options, parse_dates: dates };
  return [...new Set([...front, ...kept])].map((position) => {
    const written = names[position] ?? '';
    // The index that pandas wrote has no name. It gets the one that reset_index gives.
    const isIndex = front[0] === position && written === unnamedColumn(position) && !names.includes('index');
    const name = isIndex ? 'index' : written;
    const rules = typingRules(name, position, resolved, context);
    return { position, name, rules, isUsed: context.usedColumns?.has(name) ?? true };
  });
}

/** One `load` may read files with different columns, so an entry for an absent column is wrong only if it is a typo. */
export function warnOfTypos(
  names: readonly string[],
  fileName: string,
  options: LoadOptions,
  { log, namesAreChecked }: ReadContext,
): void {
  if (namesAreChecked) return;
  for (const option of ['dtype', 'date_format', 'na_values'] as const) {
    const byColumn = options[option];
    if (!isMapping(byColumn)) continue;
    for (const { name, hint } of likelyTypos(Object.keys(byColumn), names)) {
      const message = `"${option}" names column "${name}", which is not in "${fileName}"`;
      log.warn({ message, hint, at: [option], mention: name });
    }
  }
}

/** The fields of a file after the shared options, without reading it. */
export function loadedFields(
  fields: readonly Field[],
  fileName: string,
  options: LoadOptions,
  context: ReadContext,
): Field[] {
  const names = fields.map(({ name }) => name);
  warnOfTypos(names, fileName, options, context);
  return loadedColumns(names, fileName, options, { ...context, textColumns: undefined }).map(
    ({ position, name, rules }) => ({
      ...inZone(loadedField({ type: 'unknown', ...fields[position], name }, rules), rules),
      ...indexFlag(fields[position]),
    }),
  );
}

function loadedField(field: Field, rules: TypingRules): Field {
  const { name } = field;
  const { wanted } = rules;
  const mayBeTime = field.type === 'string' && describesTimes(rules);
  if (wanted === undefined) return mayBeTime ? { name, type: 'unknown' } : field;
  if (wanted === field.type || (wanted === 'time' && isTemporal(field.type))) return field;
  // Times with offsets are instants, whatever was asked for.
  return { name, type: wanted === 'time' || wanted === 'datetime' ? 'unknown' : wanted };
}

/** Gives a column of instants the zone that the options name. */
export function inZone<Item extends Field>(field: Item, { zone }: TypingRules): Item {
  return zone && field.type === 'instant' ? { ...field, parameters: { zone } } : field;
}
