// The fields that DVC needs for one stage, or for one item of a foreach stage.
import { listsOf } from '../config/foreach.js';
import type { Params } from '../config/params.js';
import { textOf } from '../config/placeholder.js';
import type { Stage } from '../config/stage.js';
import { isUrl } from '../config/urls.js';
import { urlsRead } from '../plan/plan.js';
import { receiptOfUrl, trackedUrl } from '../plan/url-tracking.js';
import { type Mapping, orderedMapping } from '../yaml/mapping.js';
import { isMapping, toList } from '../yaml/option.js';
import { flagsOf, tidyPath } from './dvc-file.js';
import { covers, parameterAt } from './parameters.js';
import { receiptsIn, runCacheMissesChanges, runCacheMissesItem } from './run-cache.js';
import { quote, quoteSegments } from './shell.js';
import type { StageFiles } from './stage-files.js';
import { type Template, templateFinder } from './templates.js';

export interface EntryChoices {
  /** What follows `--item`. Without it, DVC names the item. */
  readonly itemArgument?: string;
  readonly parameters: readonly Template[];
  /** The folders that stand in for the files that a glob matches in them. */
  readonly folders: ReadonlySet<string>;
}

/** Gives the text of one string of the entry. `field` is where it stands. */
type Renderer = (template: Template, field: string) => string;

export function stageFields(
  params: Params,
  files: StageFiles,
  choices: EntryChoices,
  render: Renderer,
): Mapping {
  const { stage, inputs, dependencies, outputs } = files;
  const { extraDeps, extraOuts, extraFields } = stage.dvc;
  const { deps = [], params: parameters = [], outs = [], metrics = [], plots = [] } = extraFields;
  const metricsReport = stage.report.metrics;
  const reports = Object.values(stage.report).filter((path) => path !== metricsReport);
  const find = templateFinder(files);

  function rendered(value: unknown, field: string): unknown {
    // DVC allows no placeholder in `vars`.
    const renderText = (text: string) => render(field === 'vars' ? [{ text }] : find(text), field);
    if (typeof value === 'string') return renderText(value);
    if (Array.isArray(value)) return value.map((item) => rendered(item, field));
    if (!isMapping(value)) return value;
    const entries = Object.entries(value);
    return orderedMapping(entries.map(([key, item]) => [renderText(key), rendered(item, field)]));
  }

  // DVC refuses a path that is listed twice. The first mention wins, so those that may carry flags come first.
  const listed = new Set<string>();
  const once = (items: readonly (string | Mapping)[]) =>
    items.filter((item) => {
      const path = tidyPath(pathOf(item));
      return !listed.has(path) && listed.add(path);
    });
  const allPlots = once(plots);
  const allMetrics = once(metricsReport ? [...metrics, { [metricsReport]: { cache: false } }] : metrics);
  const flagged = once([...extraOuts, ...outs]);
  const paths = outputs.map(({ path }) => path);
  const urls = { read: urlsRead(stage).map(({ name }) => name), written: paths.filter(isUrl) };
  const tracked = (all: readonly string[]) => all.flatMap((url) => trackedUrl(url, stage) ?? []);
  const written = [
    ...paths.flatMap((path) => (isUrl(path) ? (receiptOfUrl(path, stage) ?? []) : path)),
    ...reports,
  ];
  const external = tracked(urls.written).map((url) => ({ [url]: { cache: false } }));
  const allOuts = [...once([...written, ...external]), ...flagged];
  // Without `persist`, DVC would delete whatever is at a URL before the run.
  const persisted = new Set(
    [
      ...(runCacheMissesChanges(params, stage) ? [...written, ...toList(metricsReport)] : receiptsIn(files)),
      ...tracked(urls.written),
    ].map(tidyPath),
  );
  const renderOutput = (item: string | Mapping, field: string) => {
    const path = pathOf(item);
    if (!persisted.has(tidyPath(path))) return rendered(item, field);
    return rendered({ [path]: { ...flagsOf(item), persist: true } }, field);
  };
  const read = inputs.map(({ path, glob }) =>
    glob && choices.folders.has(glob.folder) ? glob.folder : path,
  );
  const matches = inputs.filter(({ glob }) => glob && !choices.folders.has(glob.folder)).length;
  const allDeps = once(read.concat(tracked(urls.read), dependencies, extraDeps, deps));

  const cmd = render(commandOf(params, stage, choices.itemArgument, matches, find), 'cmd');
  const watched = [...choices.parameters];
  const outputPaths = [...allOuts, ...allMetrics, ...allPlots].map((item) => find(pathOf(item)));
  if (stage.item && choices.itemArgument === undefined && runCacheMissesItem(stage.item, outputPaths)) {
    for (const list of listsOf(stage.item).map((at) => parameterAt(params, at)))
      if (!watched.some((key) => covers(textOf(key), list))) watched.push([{ text: list }]);
  }
  const keys = watched.map((template) => render(template, 'params'));
  const lists: Record<string, unknown[]> = {
    deps: allDeps.map((item) => rendered(item, 'deps')),
    params: [...(params.fileName === 'params.yaml' ? keys : [{ [params.fileName]: keys }]), ...parameters],
    outs: allOuts.map((item) => renderOutput(item, 'outs')),
    metrics: allMetrics.map((item) => renderOutput(item, 'metrics')),
    plots: allPlots.map((item) => renderOutput(item, 'plots')),
  };
  const fields: Record<string, unknown> = { cmd };
  for (const field in lists) if (lists[field]?.length) fields[field] = lists[field];
  // DVC cannot hash these. Later stages still rerun only if this one's outputs change.
  if (
    stage.loads.some(({ source }) => source && source.kind !== 'url') ||
    [...urls.read, ...urls.written].some((url) => trackedUrl(url, stage) === undefined)
  )
    fields.always_changed = true;
  for (const [field, value] of Object.entries(extraFields))
    if (!Object.hasOwn(lists, field)) fields[field] = rendered(value, field);
  return fields;
}

function pathOf(item: string | Mapping): string {
  return typeof item === 'string' ? item : Object.keys(item).join();
}

function commandOf(
  params: Params,
  stage: Stage,
  item: string | undefined,
  matches: number,
  find: (text: string) => Template,
): Template {
  const { fileName, settings } = params;
  const flags = Object.entries(stage.dvc.globalFlags);
  const itemFlag = item === undefined ? ' --dvc-item' : ` --item ${quote(item)}`;
  return [
    { text: settings.command ?? 'stagerun' },
    ...(fileName === 'params.yaml' ? [] : [{ text: ` --params ${quote(fileName)}` }]),
    ...flags.flatMap(([name, value]) => [{ text: ` --${name} ` }, ...quoteSegments(find(value))]),
    { text: ` run ${quote(stage.name)}` },
    { text: stage.item ? itemFlag : '' },
    // DVC reruns a stage whose command has changed, but not one that has only lost a dependency.
    { text: matches > 1 ? ` --matches ${matches}` : '' },
    { text: stage.dvc.skipsComparison ? ' --skip-validation' : '' },
  ];
}
