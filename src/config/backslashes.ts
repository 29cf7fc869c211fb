// A backslash in a stage's path separates folders on every system, since a team shares one params file.
import type { KeyPath, Problem } from '../errors.js';
import { toList } from '../yaml/option.js';
import { inputPath, slashed } from './paths.js';
import { type Segment, textOf } from './placeholder.js';
import { outputPath, type Stage } from './stage.js';

type ByPath<Flags> = Readonly<Record<string, Flags>>;

/** The stage with `/` in its paths. `names` are those that a placeholder may start with. */
export function withSlashes(stage: Stage, names: readonly string[]): { stage: Stage; problems: Problem[] } {
  const problems: Problem[] = [];
  function path(text: string, at: KeyPath, convert = slashed): string {
    const placeholder = escapedPlaceholderIn(text, names);
    if (placeholder !== undefined) {
      const message = `the backslash before ${placeholder} makes it plain text`;
      problems.push({ message, hint: 'write / between folders', at });
    }
    if (!text.includes('\\')) return text;
    const template = stage.dvc.templates.find((each) => textOf(each) === text && each.some(isItemName));
    return template ? textOf(slashedSegments(template)) : convert(text);
  }
  const inKeys = <Flags>(item: ByPath<Flags>, at: KeyPath): ByPath<Flags> =>
    Object.fromEntries(Object.entries(item).map(([name, flags]) => [path(name, at), flags]));
  const outputs = <Flags>(items: readonly (string | ByPath<Flags>)[], ...at: KeyPath) =>
    items.map((item) => (typeof item === 'string' ? path(item, at) : inKeys(item, at)));
  const inputs = (items: readonly string[], ...at: KeyPath) =>
    items.map((item) => path(item, at, (text) => inputPath(stage.folder, text)));

  const { loads, writes, report, transformations, dvc } = stage;
  const { deps, params, vars, outs, metrics, plots } = dvc.extraFields;
  const fields = ['extra_stage_fields'];
  const log = dvc.globalFlags['log-file'];
  for (const write of writes)
    path(outputPath(write, 'key'), [...write.at, write.database ? 'receipt' : 'path']);
  const changed: Stage = {
    ...stage,
    loads: loads.map(({ source, ...load }) => ({
      ...load,
      paths: inputs(load.paths, ...load.at, 'path'),
      source:
        source?.kind === 'database'
          ? { ...source, queryFile: inputs(toList(source.queryFile), ...load.at, 'query_file')[0] }
          : source,
    })),
    writes: writes.map((write) => ({ ...write, path: slashedSegments(write.path) })),
    report: Object.fromEntries(
      Object.entries(report).map(([kind, name]) => [kind, path(name, ['report', kind])]),
    ),
    transformations: transformations.map((step, index) =>
      typeof step?.dump_to_file === 'string' && step.id !== 'custom'
        ? { ...step, dump_to_file: path(step.dump_to_file, ['transformations', index, 'dump_to_file']) }
        : step,
    ),
    dvc: {
      ...dvc,
      globalFlags: {
        ...dvc.globalFlags,
        ...(log && { 'log-file': path(log, ['dvc_stage_args', 'log-file']) }),
      },
      extraDeps: inputs(dvc.extraDeps, 'extra_deps'),
      extraOuts: outputs(dvc.extraOuts, 'extra_outs'),
      extraFields: {
        ...dvc.extraFields,
        ...(deps && { deps: inputs(deps, ...fields) }),
        ...(params && {
          params: params.map((item) => (typeof item === 'string' ? item : inKeys(item, fields))),
        }),
        ...(vars && { vars: vars.map((item) => (typeof item === 'string' ? slashed(item) : item)) }),
        ...(outs && { outs: outputs(outs, ...fields) }),
        ...(metrics && { metrics: outputs(metrics, ...fields) }),
        ...(plots && { plots: outputs(plots, ...fields) }),
      },
      templates: dvc.templates.flatMap((each) =>
        each.some(({ text }) => text.includes('\\')) ? [each, slashedSegments(each)] : [each],
      ),
    },
  };
  return { stage: changed, problems };
}

/** A placeholder whose value has a backslash becomes text, as DVC would fill it with the backslash. */
function slashedSegments(segments: readonly Segment[]): Segment[] {
  return segments.map((segment, index) =>
    segment.text.includes('\\') && !isItemName(segment, index, segments)
      ? { text: slashed(segment.text) }
      : segment,
  );
}

/** An item that is only a part of a path, as in `out/${item}.csv`, was not typed as one. */
function isItemName({ text, expression }: Segment, _: number, segments: readonly Segment[]): boolean {
  return segments.length > 1 && (expression === 'item' || expression === 'key') && text.includes('\\');
}

/** `out\${key}.csv` has been read as `out${key}.csv`. At the start of a name the backslash can only be an escape. */
function escapedPlaceholderIn(filled: string, names: readonly string[]): string | undefined {
  const found = filled.matchAll(/(?<=[^/])\$\{\s*([^\s.[}]+)[^}]*\}|(?<=\\)\$\(([^\s.[)]+)[^)]*\)/g);
  return [...found].find(([, braced, round]) =>
    ['item', 'key', ...names].includes(braced ?? round ?? ''),
  )?.[0];
}
