// Turns each check into constraints on one column, from which values can be generated.

import { MICROS_PER_SECOND } from '../../frame/expression/time.js';
import type { ColumnType } from '../../frame/expression/types.js';
import { fromPython, type Pattern } from '../../steps/schema/python-pattern.js';
import { type Bound, isColumnBound } from '../../steps/validations/operands.js';
import { childOf } from '../../yaml/mapping.js';
import { type DataValue, toList } from '../../yaml/option.js';
import { plainOf, type WrittenValue } from '../../yaml/written-value.js';
import type { CheckSpec } from './table-spec.js';

export interface Limit {
  readonly kind: 'limit';
  /** 1 where values must be above the bound, and -1 where below. */
  readonly side: 1 | -1;
  readonly bound: Exclude<Bound, WrittenValue>;
  /** Whether the bound itself fails. */
  readonly isOpen?: boolean;
  /** How far values may pass the bound; for times, in microseconds. */
  readonly tolerance?: number;
}

export type Constraint =
  | Limit
  | { readonly kind: 'one_of' | 'none_of'; readonly values: readonly string[] }
  | { readonly kind: 'starts' | 'ends'; readonly values: readonly string[] }
  | { readonly kind: 'pattern'; readonly pattern: Pattern }
  | { readonly kind: 'length'; readonly min: number; readonly max: number }
  /** A name that the check `format` takes, or `nhs_number` or `uk_postcode`. */
  | { readonly kind: 'format'; readonly name: string }
  | { readonly kind: 'copy'; readonly column: string }
  | {
      readonly kind: 'paired';
      readonly column: string;
      readonly pairs: readonly (readonly [own: string, other: string])[];
    }
  | { readonly kind: 'past' }
  | { readonly kind: 'type'; readonly type: ColumnType; readonly dateFormat?: string };

export type ColumnConstraint = readonly [column: string, constraint: Constraint];

export function ofKind<Kind extends Constraint['kind']>(
  constraints: readonly Constraint[],
  kind: Kind,
): (Constraint & { kind: Kind })[] {
  return constraints.filter(
    (constraint): constraint is Constraint & { kind: Kind } => constraint.kind === kind,
  );
}

/** The other column that a constraint depends on. */
export function columnNeededBy(constraint: Constraint): string | undefined {
  if (constraint.kind === 'limit' && typeof constraint.bound === 'object')
    return String(constraint.bound.column);
  return 'column' in constraint ? constraint.column : undefined;
}

/** A constraint between two columns is put on both, so that it holds whichever is generated first. */
export function constraintsOf(spec: CheckSpec): ColumnConstraint[] {
  const { id, options } = spec;
  const isAboutDates = ['not_in_future', 'date_before', 'max_delay'].includes(id) || 'date_format' in options;
  return spec.columns.flatMap((name) => {
    const own = ownConstraints(spec);
    const mirrored = own.flatMap((constraint): ColumnConstraint[] => {
      const other = columnNeededBy(constraint);
      return other === undefined ? [] : [[other, reversed(constraint, name)]];
    });
    const dated = isAboutDates ? [name, ...mirrored.map(([other]) => other)] : [];
    return [
      ...own.map((constraint): ColumnConstraint => [name, constraint]),
      ...mirrored,
      ...dated.map((column): ColumnConstraint => {
        const format = childOf(options.date_format, column) ?? options.date_format;
        const type = id === 'max_delay' ? 'datetime' : 'date';
        return [column, { kind: 'type', type, dateFormat: typeof format === 'string' ? format : undefined }];
      }),
    ];
  });
}

function reversed(constraint: Constraint, column: string): Constraint {
  if (constraint.kind === 'limit')
    return { ...constraint, side: constraint.side === 1 ? -1 : 1, bound: { column } };
  if (constraint.kind !== 'paired') return { kind: 'copy', column };
  return { kind: 'paired', column, pairs: constraint.pairs.map(([own, other]) => [other, own]) };
}

function ownConstraints({ id, options }: CheckSpec): Constraint[] {
  const { min_value, max_value, exact_value, value } = options;
  const other = { column: String(options.other_column) };
  switch (id) {
    case 'greater_than':
    case 'greater_than_or_equal_to':
    case 'less_than':
    case 'less_than_or_equal_to':
    case 'in_range':
      return [
        ...limit(1, min_value, id === 'greater_than' || options.include_min === false),
        ...limit(-1, max_value, id === 'less_than' || options.include_max === false),
      ];
    case 'approx_eq':
      return [
        ...limit(1, value, false, options.atol),
        ...limit(-1, value, false, options.atol),
        { kind: 'type', type: 'float' },
      ];
    case 'equal_to':
      return isColumnBound(value) ? [{ kind: 'copy', column: String(value.column) }] : oneOf(toList(value));
    case 'not_equal_to':
      return isColumnBound(value) ? [] : [{ kind: 'none_of', values: texts(toList(value)) }];
    case 'isin':
    case 'unique_values_eq':
    case 'lookup':
      return oneOf(options.allowed_values ?? toList(options.values));
    case 'notin':
    case 'not_encoded_missing':
      return [{ kind: 'none_of', values: texts(options.forbidden_values ?? toList(options.values)) }];
    case 'str_matches':
    case 'str_contains':
      return [
        {
          kind: 'pattern',
          pattern: fromPython(options.pattern ?? '', id === 'str_matches' ? 'start' : 'anywhere'),
        },
      ];
    case 'str_startswith':
    case 'str_endswith':
      return [{ kind: id === 'str_startswith' ? 'starts' : 'ends', values: toList(options.string) }];
    case 'str_length':
      return [
        {
          kind: 'length',
          min: Number(exact_value ?? min_value ?? 0),
          max: Number(exact_value ?? max_value ?? Infinity),
        },
      ];
    case 'format':
    case 'nhs_number':
    case 'uk_postcode':
      return [{ kind: 'format', name: options.format ?? id }];
    case 'is_finite':
    case 'outliers':
    case 'two_sample_ttest':
      return [{ kind: 'type', type: 'float' }];
    case 'not_in_future':
      return options.as_of === undefined ? [{ kind: 'past' }] : limit(-1, options.as_of, false);
    case 'date_before':
      return limit(-1, other, !options.allow_equal);
    case 'max_delay': {
      const { days = 0, hours = 0, minutes = 0, seconds = 0 } = options;
      const delay = (((days * 24 + hours) * 60 + minutes) * 60 + seconds) * MICROS_PER_SECOND;
      return [...limit(-1, other, false), ...limit(1, other, options.include_max === false, delay)];
    }
    case 'allowed_pairs': {
      const pairs = Object.entries(options.pairs ?? {}).flatMap(([own, allowed]) =>
        texts(toList(allowed)).map((theirs) => [own, theirs] as const),
      );
      return [{ kind: 'paired', ...other, pairs }];
    }
    default:
      return [];
  }
}

function limit(side: Limit['side'], bound: Bound | undefined, isOpen: boolean, tolerance?: number): Limit[] {
  return bound === undefined ? [] : [{ kind: 'limit', side, bound: plainOf(bound), isOpen, tolerance }];
}

function oneOf(values: readonly DataValue[]): Constraint[] {
  return [{ kind: 'one_of', values: texts(values) }];
}

/** CSV cannot tell empty text from a missing value. */
function texts(values: readonly DataValue[]): string[] {
  return [...new Set(values.filter((value) => value !== null && value !== '').map(String))];
}
