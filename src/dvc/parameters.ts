// The keys of params.yaml that DVC is to watch.
import { listsOf } from '../config/foreach.js';
import type { Params } from '../config/params.js';
import type { Stage } from '../config/stage.js';
import type { KeyPath } from '../errors.js';

/** The stage's own key, the values that its items refer to, and those at `more`. None lies inside another. */
export function parametersOf(params: Params, stages: readonly Stage[], more: readonly KeyPath[]): string[] {
  const paths = [...stages.flatMap(({ name, dvc }) => [[name], ...dvc.references]), ...more];
  const keys = [...new Set(paths.map((path) => parameterAt(params, path)))];
  return keys.filter((key) => !keys.some((other) => other !== key && covers(other, key)));
}

/** The most that an entry for these stages may watch. */
export function watchedBy(params: Params, stages: readonly Stage[]): string[] {
  return parametersOf(
    params,
    stages,
    stages.flatMap(({ item }) => listsOf(item)),
  );
}

/** DVC takes a parameter as a pattern with dots in it, so a key that it cannot name is watched through its parent. */
export function parameterAt({ yaml }: Params, path: KeyPath): string {
  const isUnwatchable = (key: string | number, index: number) =>
    index > 0 && (/[.*?[\]]|^$/.test(String(key)) || yaml.hasNonTextKey(path.slice(0, index + 1)));
  const end = path.findIndex(isUnwatchable);
  return (end < 0 ? path : path.slice(0, end)).join('.');
}

export function covers(parent: string, key: string): boolean {
  return `${key}.`.startsWith(`${parent}.`);
}
