// The dtypes that pandera writes besides those of `findDtype`. No column is loaded as one, but a schema may ask for it.
import type { KeyPath } from '../../errors.js';
import { dtypeNamed } from '../../formats/typing/dtype.js';
import type { NamedDtype } from './table-schema.js';

/** Each with the dtype of the column that holds such values here. */
const HELD_AS: readonly (readonly [RegExp, dtype: string, kind?: NamedDtype['kind']])[] = [
  [/^(?:timedelta(?:64)?|duration)(?:[[(].*)?$/, 'float', 'duration'],
  [/^time(?:(?:32|64)\[\w+\])?$/, 'str', 'time'],
  [/^(?:(?:large_|fixed_size_)?binary(?:\[\d+\])?|bytes|arrow_string)$/, 'str'],
  [/^u?int128$/, 'int'],
  [/^halffloat$/, 'float'],
  [/^fixed_size_list</, 'list'],
  [/^(?:map<|typeddict$)/, 'struct'],
  [/^dictionary</, 'category'],
  [
    /^(?:period|interval|complex\d*|geometry|(?:named)?tuple|null|unknown)(?:[[(].*)?$/,
    'object',
    'unchecked',
  ],
];

/** An unknown name is an error at `at`. */
export function schemaDtypeNamed(spelling: string, at: KeyPath): NamedDtype {
  const plain = spelling.trim().replace(/^<class '(.*)'>$|^Sparse\[([^,]*),.*\]$|^typing\./, '$1$2');
  const name = plain.toLowerCase().replace(/^(?:np|numpy|pd|pl|polars|pa|datetime)\.|\[pyarrow\]$/g, '');
  const [, held = plain, kind] = HELD_AS.find(([pattern]) => pattern.test(name)) ?? [];
  return { ...dtypeNamed(held, at), spelling, ...(kind && { kind }) };
}
