// A test's `params`, laid over the params file. Each value keeps its spelling and its place.
import type { Params } from '../../config/params.js';
import { withBraces } from '../../config/round-brackets.js';
import type { Stage } from '../../config/stage.js';
import type { KeyPath, Problem } from '../../errors.js';
import { suggest } from '../../messages.js';
import { childOf, valueAt, withEntries } from '../../yaml/mapping.js';
import { isMapping } from '../../yaml/option.js';
import type { YamlFile } from '../../yaml/yaml-file.js';
import type { StageTest } from './test-file.js';

export class Overrides {
  private readonly at: KeyPath;
  private readonly values: unknown;
  /** The values that are replaced. A mapping over a mapping replaces only the keys that it has. */
  private readonly paths: readonly (readonly string[])[];

  constructor(
    private readonly base: Params,
    private readonly test: StageTest,
  ) {
    this.at = [...test.at, 'params'];
    this.values = valueAt(test.file.value, this.at) ?? {};
    this.paths = replacedPaths(base.yaml.value, this.values);
  }

  get params(): Params {
    const { base, at, test, paths } = this;
    const values = merged(base.yaml.value, this.values);
    if (paths.length === 0 || !isMapping(values)) return base;
    const source = (path: KeyPath): [YamlFile, KeyPath] =>
      paths.some((each) => startsWith(path, each)) ? [test.file, [...at, ...path]] : [base.yaml, path];
    const ask = <Answer>(path: KeyPath, question: (file: YamlFile, path: KeyPath) => Answer) =>
      question(...source(path));
    const written = merged(base.yaml.writtenAt([]), test.file.writtenAt(at));
    const yaml: YamlFile = {
      ...base.yaml,
      value: withBraces(values),
      writtenAt: (path) =>
        paths.some((each) => startsWith(each, path))
          ? valueAt(written, path)
          : ask(path, (file, own) => file.writtenAt(own)),
      writtenKeyAt: (path) => ask(path, (file, own) => file.writtenKeyAt(own)),
      unquotedTextAt: (path) => ask(path, (file, own) => file.unquotedTextAt(own)),
      positionOf: (path, mention) => ask(path, (file, own) => file.positionOf(own, mention)),
      locate: (problem) => ask(problem.at ?? [], (file, own) => file.locate({ ...problem, at: own })),
      leadingZeroWarnings: (path = []) => ask(path, (file, own) => file.leadingZeroWarnings(own)),
    };
    return { ...base, yaml };
  }

  /** These and the next are placed within the test. */
  unknownNames(): Problem[] {
    const { yaml, stageNames } = this.base;
    return this.paths.flatMap((path) => {
      const [top = '', last = ''] = [path[0], path.at(-1)];
      const place = { at: ['params', ...path], mention: last };
      if (top === 'stagerun' || stageNames.includes(top))
        return {
          message: `a test cannot change "${top}"`,
          hint: 'make the value a top-level key, and use it as $(name)',
          ...place,
        };
      if (valueAt(yaml.value, path) !== undefined) return [];
      const names = Object.keys(valueAt(yaml.value, path.slice(0, -1)) ?? {});
      const others = path.length > 1 ? names : names.filter((name) => !stageNames.includes(name));
      return {
        message: `${yaml.name} has no value "${path.join('.')}"`,
        hint: suggest(last, others, 'values'),
        ...place,
      };
    });
  }

  /** The test would seem to show something of a value that has no effect. */
  unreadBy({ label, dvc, item }: Stage): Problem[] {
    const read = [...dvc.references, ...(item?.places ?? [])];
    return this.paths
      .filter((path) => !read.some((each) => startsWith(each, path) || startsWith(path, each)))
      .map((path) => ({
        message: `stage "${label}" does not read "${path.join('.')}"`,
        hint: 'remove it; a stage reads a value through $(name), while a YAML alias is a copy of it',
        at: ['params', ...path],
        mention: path.at(-1),
      }));
  }
}

function startsWith(path: KeyPath, start: KeyPath): boolean {
  return start.length <= path.length && start.every((key, index) => String(key) === String(path[index]));
}

function replacedPaths(base: unknown, over: unknown): string[][] {
  if (!isMapping(base) || !isMapping(over)) return [[]];
  return Object.keys(over).flatMap((key) =>
    replacedPaths(childOf(base, key), over[key]).map((rest) => [key, ...rest]),
  );
}

function merged(base: unknown, over: unknown): unknown {
  if (!isMapping(base) || !isMapping(over)) return over;
  const entries = Object.entries(base).map(
    ([key, value]) => [key, Object.hasOwn(over, key) ? merged(value, over[key]) : value] as const,
  );
  return withEntries(base, entries);
}
