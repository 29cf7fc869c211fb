// DVC's `matrix`, in a stage and in an entry of dvc.yaml.
import { configurationError, type KeyPath, rejectMistakes } from '../errors.js';
import { counted } from '../messages.js';
import { checkOptions } from '../yaml/check-options.js';
import { copyOf, orderedMapping, valueAt } from '../yaml/mapping.js';
import { toList } from '../yaml/option.js';
import type { YamlFile } from '../yaml/yaml-file.js';
import { type Item, referencesBeside } from './foreach.js';
import { Interpolation } from './interpolation.js';
import { inside, type Scope, type Source, tryToFollow, valueIn } from './scope.js';
import { stageKeys } from './stage-options.js';

const MAX_COMBINATIONS = 100_000;

type Combination = readonly (readonly [axis: string, value: Source])[];

/** The items of the `matrix` at `at`, each with the scope of its placeholders. Throws if it is not usable. */
export function readMatrix(file: YamlFile, at: KeyPath): { item: Item; scope: Scope }[] {
  const interpolation = new Interpolation({ file });
  const asWritten = interpolation.fill(at);
  rejectMistakes(interpolation.problems);
  const lists = checkOptions(stageKeys.matrix, copyOf(asWritten), at);
  const axes = Object.keys(lists);
  if (axes.length === 0)
    throw configurationError('"matrix" has no lists', { at, hint: 'add one, or remove "matrix"' });
  const count = Object.values(lists).reduce((product, { length }) => product * length, 1);
  if (count > MAX_COMBINATIONS) {
    const message = `"matrix" has more than the limit of ${counted(MAX_COMBINATIONS, 'combination')}`;
    throw configurationError(message, { at, hint: 'shorten its lists' });
  }
  const isPlain = Object.values(lists).every((list) => list.every((value) => typeof value !== 'object'));
  const names = new Set<string>();
  return combinationsOf({ file, at }, { file }).map((combination) => {
    const places = combination.map(([, value]) => value.at);
    const valuesIn = (source: unknown) => {
      const all: unknown[] = Object.values(source ?? []);
      return orderedMapping(
        axes.map((axis, index) => [axis, valueAt(all, [index, places[index]?.at(-1) ?? 0])]),
      );
    };
    const value = valuesIn(lists);
    const empty = places[Object.values(value).indexOf(null)];
    if (empty)
      throw configurationError('this item is empty', { at: empty, hint: 'give it a value, or remove it' });
    const name = nameOf(combination, { file });
    if (names.has(name)) {
      throw configurationError(`two combinations of "matrix" have the name "${name}"`, {
        at,
        hint: 'remove a value that is given twice, or change one that holds a "-"',
      });
    }
    names.add(name);
    const item: Item = {
      name,
      value,
      written: valuesIn(asWritten),
      namedBy: isPlain ? 'value' : 'index',
      axes,
      places,
      references: referencesBeside(
        interpolation,
        places.map((place) => place.slice(0, -1)),
      ),
    };
    return { item, scope: { file, itemKey: name, axes: new Map(combination) } };
  });
}

/** Every choice of one value from each list. The last list changes fastest. */
export function combinationsOf(written: Source, scope: Scope): Combination[] {
  const matrix = tryToFollow(scope, written);
  return Object.keys(valueIn(matrix) ?? {}).reduce<Combination[]>(
    (combinations, axis) => {
      const list = tryToFollow(scope, inside(matrix, axis));
      const values = toList(valueIn(list)).map((_, index) => inside(list, index));
      return combinations.flatMap((earlier) =>
        values.map((value): Combination => [...earlier, [axis, value]]),
      );
    },
    [[]],
  );
}

/** A value that is a list or a mapping goes by its axis and its index. */
export function nameOf(combination: Combination, scope: Scope): string {
  return combination
    .map(([axis, value]) =>
      typeof valueIn(tryToFollow(scope, value)) === 'object'
        ? `${axis}${value.at.at(-1)}`
        : new Interpolation(scope).fillText(value),
    )
    .join('-');
}
