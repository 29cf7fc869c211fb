// Chooses the form of a stage's entry in dvc.yaml.
import { isDeepStrictEqual } from 'node:util';
import { type Item, listsOf } from '../config/foreach.js';
import type { Params } from '../config/params.js';
import { escapePlaceholders, keysOf, soleExpressionOf, textOf } from '../config/placeholder.js';
import { configurationError, type KeyPath } from '../errors.js';
import { type Mapping, orderedMapping, valueAt } from '../yaml/mapping.js';
import { itemEntryName } from './dvc-file.js';
import { parameterAt, parametersOf } from './parameters.js';
import { resolveNewEntry } from './resolve-entry.js';
import { refuseControlCharacters } from './shell.js';
import { type EntryChoices, stageFields } from './stage-fields.js';
import type { StageFiles } from './stage-files.js';
import { render, type Template } from './templates.js';

/** One stage of DVC's. */
interface Run {
  readonly files: StageFiles;
  readonly choices: EntryChoices;
}

/** Which placeholders stay in the entry. */
type PlaceholderFilter = (expression: string) => boolean;

const isAboutItem = (expression: string) => ['item', 'key'].includes(keysOf(expression)[0] ?? '');

/**
 * The entries for all the items of one stage, by name. It is the first form, from the most general to the most
 * literal, that DVC would read as the files of the plans.
 */
export function entriesOf(
  params: Params,
  all: readonly StageFiles[],
  folders: ReadonlySet<string>,
): Map<string, Mapping> {
  const stages = all.map(({ stage }) => stage);
  const name = stages[0]?.name ?? '';
  refuseInvalidName(params, name);
  const items = stages.flatMap(({ item }) => item ?? []);
  for (const item of items) refuseControlCharacters(item.name);
  const watch = (more: readonly KeyPath[]) => parametersOf(params, stages, more).map((text) => [{ text }]);
  const runsWith = (choose: (item?: Item) => Omit<EntryChoices, 'folders'>) =>
    all.map((files) => ({ files, choices: { folders, ...choose(files.stage.item) } }));
  // DVC fills placeholders from params.yaml alone.
  const hasValues = params.fileName === 'params.yaml';
  const placeholderFilters: PlaceholderFilter[] = hasValues
    ? [(expression) => !isAboutItem(expression), () => false]
    : [() => false];
  const fits = (entry: Mapping | undefined, runs: readonly Run[]) =>
    entry !== undefined && readsAs(params, name, entry, runs);

  const [first] = items;
  const lists = listsOf(first);
  const [source = []] = lists;
  if (first && hasValues) {
    const hasOwnKeys =
      first.namedBy === 'key' &&
      source[0] !== name &&
      items.flatMap(({ places }) => places).every((at) => parameterAt(params, at) === at.join('.'));
    const runs = runsWith((item = first) => ({
      parameters: hasOwnKeys
        ? [...watch([]), [{ text: `${source.join('.')}.` }, { text: item.name, expression: 'key' }]]
        : watch(first.namedBy === 'value' ? [] : lists),
    }));
    const entry =
      runs[0] &&
      withItems(
        params,
        name,
        first,
        renderFields(params, runs[0], () => true),
      );
    if (entry && fits(entry, runs)) return new Map([[name, entry]]);
  }

  // These forms list the items, so DVC must notice when there is a new one.
  const parameters = watch(lists);
  const runs = runsWith(() => ({ parameters }));
  for (const keeps of placeholderFilters) {
    const entry = first ? tableOfItems(params, runs, keeps) : runs[0] && renderFields(params, runs[0], keeps);
    if (entry && fits(entry, runs)) return new Map([[name, entry]]);
  }
  const entries = new Map<string, Mapping>();
  for (const run of runsWith((item) => ({ parameters, itemArgument: item?.name }))) {
    const alone = { ...run, files: { ...run.files, stage: { ...run.files.stage, label: name } } };
    const keeps =
      placeholderFilters.find((each) => fits(renderFields(params, run, each), [alone])) ?? (() => false);
    let label = first ? itemEntryName(run.files.stage.label) : name;
    while (entries.has(label) || (first && params.stageNames.includes(label))) label += '_';
    entries.set(label, renderFields(params, run, keeps));
  }
  return entries;
}

/** An entry with the stage's own `foreach` or `matrix`. */
function withItems({ yaml }: Params, name: string, { axes }: Item, fields: Mapping): Mapping {
  if (!axes) return { foreach: valueAt(yaml.value, [name, 'foreach']), do: fields };
  const matrix = valueAt(yaml.value, [name, 'matrix']);
  const whole = soleExpressionOf(matrix);
  // DVC takes a placeholder for each list, but not one for them all.
  const lists = whole && orderedMapping(axes.map((axis) => [axis, `\${${whole}.${axis}}`]));
  return { matrix: lists ?? matrix, ...fields };
}

function renderFields(params: Params, { files, choices }: Run, keeps: PlaceholderFilter): Mapping {
  return stageFields(params, files, choices, (template) => render(template, keeps));
}

/** A `foreach` over a mapping that holds each string in which the items differ. */
function tableOfItems(params: Params, runs: readonly Run[], keeps: PlaceholderFilter): Mapping | undefined {
  const rows = runs.map(({ files, choices }) => {
    const templates: Template[] = [];
    stageFields(params, files, choices, (template) => String(templates.push(template)));
    return { name: files.stage.item?.name ?? '', templates, values: new Map<string, string>() };
  });
  const [first] = runs;
  const counts = new Map<string, number>();
  let index = 0;
  const fields =
    first &&
    stageFields(params, first.files, first.choices, (template, field) => {
      const column = rows.map(({ templates }) => templates[index] ?? []);
      index++;
      const shared = (each: Template) => render(each, keeps);
      if (column.every((each) => shared(each) === shared(template))) return shared(template);
      counts.set(field, (counts.get(field) ?? 0) + 1);
      const name = field === 'cmd' ? field : `${field.replace(/s$/, '')}${counts.get(field)}`;
      for (const [row, { values }] of rows.entries()) values.set(name, render(column[row] ?? [], keeps));
      return `\${item.${name}}`;
    });
  const table = rows.map(
    ({ name, values }) => [escapePlaceholders(name), Object.fromEntries(values)] as const,
  );
  return fields && { foreach: orderedMapping(table), do: fields };
}

function readsAs(params: Params, name: string, entry: Mapping, runs: readonly Run[]): boolean {
  const resolved = resolveNewEntry(params, name, entry);
  const wanted = runs.map(({ files, choices }) => ({
    label: files.stage.label,
    fields: stageFields(params, files, choices, textOf),
  }));
  // DVC finds an item by what follows the last "@" of its stage's name.
  return wanted.every(({ label }) => /^[^@]+(@[^@]+)?$/.test(label)) && isDeepStrictEqual(resolved, wanted);
}

function refuseInvalidName({ yaml }: Params, name: string): void {
  // DVC gives these a meaning in a stage's address, or in the key that it watches.
  if (!/^[\s-]|^$|[.:@*?[\]\p{Cc}]|\$\{/u.test(name) && !yaml.hasNonTextKey([name])) return;
  throw configurationError(`DVC cannot have a stage named "${name}"`, {
    hint: 'start the name with a letter, and leave out . : @ * ? [ ] and ${',
    position: yaml.positionOf([name], name),
  });
}
