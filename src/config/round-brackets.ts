// `dvc exp run -S` rewrites params.yaml: it replaces each `${name}` by its value for good, and fails on `${item}`
// and `${key}`. It leaves `$(name)` alone, so that is a placeholder too.
import { nearest } from '../messages.js';
import { holdsText, type Mapping, orderedMapping } from '../yaml/mapping.js';
import { isMapping } from '../yaml/option.js';

const placeholder = /(?<!\\)\$\((([A-Za-z_\xaa-\uffff][\w\xaa-\uffff-]*)[\w\xaa-\uffff.[\]-]*)\)/g;

/** The values of a params file, with `${name}` for each `$(name)`. With no such name, it is text, as to a shell. */
export function withBraces(values: Mapping): unknown {
  const names = [...Object.keys(values), 'item', 'key'];
  // A typo becomes a placeholder, so that it is reported.
  const isMeant = (name: string) =>
    names.includes(name) || (name.length > 3 && nearest(name, names) !== undefined);
  const toBraces = (text: string) =>
    text.replace(placeholder, (whole, expression: string, name: string) =>
      isMeant(name) ? `\${${expression}}` : whole,
    );
  const convert = (value: unknown): unknown => {
    if (!holdsText(value, '$(')) return value;
    if (typeof value === 'string') return toBraces(value);
    if (Array.isArray(value)) return value.map(convert);
    return isMapping(value)
      ? orderedMapping(Object.entries(value).map(([key, child]) => [toBraces(key), convert(child)]))
      : value;
  };
  return convert(values);
}
