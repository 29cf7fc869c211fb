// `load` and `write`: their own keys, with those of the file format.
import {
  attempt,
  configurationError,
  type KeyPath,
  type Problem,
  rejectMistakes,
  restated,
} from '../errors.js';
import type { Format } from '../formats/define-format.js';
import { findFormat, formatOfPath, formats } from '../formats/formats.js';
import { sharedReadOptions } from '../formats/shared-options.js';
import { suggest } from '../messages.js';
import { checkOptions } from '../yaml/check-options.js';
import { childOf, type Mapping } from '../yaml/mapping.js';
import { isMapping, type Option, object, openObject, toList } from '../yaml/option.js';
import type { Write } from './stage.js';
import { anyOptions, builtInLoadKeys, loadKeys, stageKeys, writeKeys } from './stage-options.js';

type Direction = 'load' | 'write';

const shapes = new Map<string, Option<unknown>>();
const customLoad = openObject({
  ...loadKeys,
  parse_dates: sharedReadOptions.parse_dates,
  index_col: sharedReadOptions.index_col,
});

/** The format of one file of a `load` or a `write`, once its options are found to suit it. Not for `custom`. */
export function formatOfFile(
  direction: Direction,
  { format, options }: Pick<Write, 'format' | 'options'>,
  path: string,
): Format {
  const found = findFormatOf(direction, format, path);
  checkOptions(shapeOf(direction, found), { ...options, path }, [direction]);
  return found;
}

/** Moves the problems that `action` finds under `load` or `write` to the entry at `at`. */
export function inEntry<Result>(at: KeyPath, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw restated(error, (problem) => ({ ...problem, at: [...at, ...(problem.at?.slice(1) ?? [])] }));
  }
}

export function checkFileKeys(direction: Direction, value: unknown): void {
  if (typeof value === 'string') {
    const hint = `give it as ${direction}: {path: ${JSON.stringify(value.replace(/^path:/, ''))}}`;
    throw configurationError(`"${direction}" must be a mapping`, { hint, at: [direction] });
  }
  const format = childOf(value, 'format');
  const paths = toList(childOf(value, 'path')).filter((path) => typeof path === 'string');
  const problems: Problem[] = isMapping(value) ? mistakesWithCustom(direction, value) : [];

  const isCustom = format === 'custom' || childOf(value, 'import_from') !== undefined;
  // With no format, a pattern such as `data/*` leaves it to each file that it matches, as a folder or a zip file does.
  const decides = (path: string) => formatOfPath(path) || (direction === 'write' && !/[*?[{]/.test(path));
  const decidingPaths = typeof format === 'string' ? [''] : paths.filter(decides);
  const name = typeof format === 'string' ? format : undefined;
  const found = isCustom
    ? []
    : decidingPaths.flatMap((path) => attempt(problems, () => findFormatOf(direction, name, path)) ?? []);
  const candidates = found.length > 0 ? [...new Set(found)] : [undefined];
  for (const each of candidates) {
    const custom = direction === 'load' ? customLoad : stageKeys.write;
    attempt(problems, () =>
      checkOptions<unknown>(isCustom ? custom : shapeOf(direction, each), value, [direction]),
    );
  }
  rejectMistakes(problems);
}

function mistakesWithCustom(direction: Direction, value: Mapping): Problem[] {
  if (value.format === 'custom') {
    const hint = 'name your function, as in import_from: ./io.ts#name';
    return 'import_from' in value
      ? []
      : [{ message: '"format: custom" needs "import_from"', hint, at: [direction, 'format'] }];
  }
  const [key] = ['import_from', ...(direction === 'load' ? ['return_keys'] : [])].filter(
    (each) => each in value,
  );
  return key === undefined
    ? []
    : [
        {
          message: `"${key}" needs "format: custom"`,
          hint: `add that, or remove "${key}"`,
          at: [direction, key],
          mention: key,
        },
      ];
}

function findFormatOf(direction: Direction, name: string | undefined, path: string): Format {
  const format = name === undefined ? formatOfPath(path) : findFormat(name);
  if (format) return format;
  const names = [...formats.flatMap((each) => [each.name, ...(each.aliases ?? [])]), 'custom'];
  if (name !== undefined) {
    throw configurationError(`unknown format "${name}"`, {
      hint: suggest(name, names, 'formats'),
      at: [direction, 'format'],
    });
  }
  throw configurationError(`the extension of "${path}" does not tell its format`, {
    hint: `${direction === 'load' || /\.[^/]+$/.test(path) ? '' : 'if it is a folder, end the path with a file name; otherwise '}add "format", one of ${names.join(', ')}`,
    at: [direction, 'path'],
    mention: path,
  });
}

/** With no format, the option names of any format will do. */
function shapeOf(direction: Direction, format: Format | undefined): Option<unknown> {
  const name = `${direction} ${format?.name}`;
  const known = shapes.get(name);
  if (known) return known;
  const optionsOf = (each: Format) => (direction === 'load' ? each.readOptions : each.writeOptions);
  const options = format
    ? optionsOf(format)
    : anyOptions(formats.flatMap((each) => Object.keys(optionsOf(each))));
  const shape = object({
    ...options,
    ...(direction === 'load' ? { ...loadKeys, ...builtInLoadKeys } : writeKeys),
  });
  shapes.set(name, shape);
  return shape;
}
