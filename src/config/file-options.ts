// `load` and `write`: their own keys, with those of the file format.
import { attempt, configurationError, type Problem, rejectMistakes } from '../errors.js';
import type { Format } from '../formats/define-format.js';
import { findFormat, formatOfPath, formats } from '../formats/formats.js';
import { sharedReadOptions } from '../formats/shared-options.js';
import { suggest } from '../messages.js';
import { checkOptions } from '../yaml/check-options.js';
import { childOf, type Mapping, without } from '../yaml/mapping.js';
import { isMapping, type Option, object, openObject, toList } from '../yaml/option.js';
import type { Load, Write } from './stage.js';
import { anyOptions, loadKeys, stageKeys, writeKeys } from './stage-options.js';

type Direction = 'load' | 'write';

const shapes = new Map<string, Option<unknown>>();
const customLoad = openObject({
  ...loadKeys,
  parse_dates: sharedReadOptions.parse_dates,
  index_col: sharedReadOptions.index_col,
});

export function readLoad(value: unknown): Load {
  checkFileKeys('load', value);
  const load = checkOptions(stageKeys.load, value, ['load']);
  return {
    paths: toList(load.path),
    format: load.format,
    importFrom: load.import_from,
    returnKeys: load.return_keys,
    keyMap: Object.entries(load.key_map ?? {}).map(([from, to]) => [from, String(to)]),
    schema: load.schema,
    options: without(load, Object.keys(loadKeys)),
  };
}

/** The format of one file of a `load` or a `write`, once its options are found to suit it. Not for `custom`. */
export function formatOfFile(direction: Direction, { format, options }: Load | Write, path: string): Format {
  const found = findFormatOf(direction, format, path);
  checkOptions(shapeOf(direction, found), { ...options, path }, [direction]);
  return found;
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
  // With no format, a pattern such as `data/*` leaves it to each file that it matches.
  const decidingPaths =
    typeof format === 'string' ? [''] : paths.filter((path) => formatOfPath(path) || !/[*?[{]/.test(path));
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
    hint: `${/\.[^/]+$/.test(path) ? '' : `if it is a folder, end the path with ${direction === 'load' ? '/*.csv' : 'a file name'}; otherwise `}add "format", one of ${names.join(', ')}`,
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
  const shape = object({ ...options, ...(direction === 'load' ? loadKeys : writeKeys) });
  shapes.set(name, shape);
  return shape;
}
