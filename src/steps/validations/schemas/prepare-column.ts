// Turns what a schema says into checks and policies, and finds the mistakes in the checks' options.

import { configurationError } from '../../../errors.js';
import { castCell } from '../../../frame/expression/cast.js';
import { writtenLiteral } from '../../../frame/expression/decimal-calls.js';
import { type Literal, literal } from '../../../frame/expression/tree.js';
import { isDecimal, isNumeric } from '../../../frame/expression/types.js';
import { inZoneOf } from '../../../frame/expression/zoned.js';
import { checkOptions } from '../../../yaml/check-options.js';
import type { Mapping } from '../../../yaml/mapping.js';
import { object } from '../../../yaml/option.js';
import { plainOf, WrittenValue } from '../../../yaml/written-value.js';
import { inside, type Locator, type Mistakes } from '../../schema/locator.js';
import type { CheckEntry, ColumnSchema } from '../../schema/table-schema.js';
import type { PlanContext } from '../../step.js';

import type { PreparedCheck } from '../check-tasks.js';
import { checks } from '../checks/registry.js';
import { droppingUnder, type Policy, policyOf, policyOptions } from '../policy.js';
import { targetOf } from './dtype-conversion.js';

export interface LocatedCheck extends PreparedCheck {
  readonly locate: Locator;
}

export interface PreparedColumn
  extends Omit<ColumnSchema, 'checks' | 'policy' | 'default' | 'fields' | 'items'> {
  readonly checks: readonly LocatedCheck[];
  readonly policy: Policy;
  readonly default?: Literal;
  readonly fields: readonly PreparedColumn[];
  readonly items?: PreparedColumn;
}

export interface Preparing {
  readonly context: PlanContext;
  readonly mistakes: Mistakes;
}

type Owner = 'table' | 'column' | 'field';

const policyShape = object(policyOptions);

export function policyWithin(
  outer: Policy,
  { policy, dropsInvalidRows, locate }: { policy: Mapping; dropsInvalidRows?: boolean; locate: Locator },
  { mistakes }: Preparing,
): Policy {
  const inherited = dropsInvalidRows ? droppingUnder(outer) : outer;
  return mistakes.attempt(locate, () => policyOf(checkOptions(policyShape, policy), inherited)) ?? inherited;
}

export async function prepareChecks(
  entries: readonly CheckEntry[],
  owner: Owner,
  policy: Policy,
  { context, mistakes }: Preparing,
): Promise<LocatedCheck[]> {
  const prepared: LocatedCheck[] = [];
  for (const { id, options, reason, locate } of entries) {
    const check = checks.find((candidate) => candidate.id === id);
    if (!check) throw new Error(`no check "${id}"`);
    try {
      const one = await check.prepareWithin(options, policy, context);
      if (owner !== 'table' && one.columns) {
        const hint = 'remove it, or move the check to the "checks" of the table';
        throw configurationError('a check inside a column cannot name its columns', { hint });
      }
      if (
        owner === 'field' &&
        (check.comparesRows || !one.body.isPerColumn || one.when || one.body.columns?.length)
      ) {
        const hint = 'only checks of one value by itself work there';
        throw configurationError(`this "${id}" cannot be used inside a struct or a list`, { hint });
      }
      prepared.push({ ...one, reason, locate });
    } catch (error) {
      mistakes.catch(locate, error);
    }
  }
  return prepared;
}

export async function prepareColumn(
  column: ColumnSchema,
  outer: Policy,
  preparing: Preparing,
  owner: Owner = 'column',
): Promise<PreparedColumn> {
  const policy = policyWithin(outer, column, preparing);
  const changing = {
    coerce: column.coerce,
    default: column.default !== undefined,
    regex: column.pattern,
    alias: column.alias,
  };
  for (const [key, isSet] of Object.entries(owner === 'field' ? changing : {})) {
    if (isSet)
      preparing.mistakes.add(column.locate, {
        message: `"${key}" cannot be used inside a struct or a list`,
        at: [key],
      });
  }
  const fields: PreparedColumn[] = [];
  for (const field of column.fields) fields.push(await prepareColumn(field, policy, preparing, 'field'));
  return {
    ...column,
    policy,
    checks: await prepareChecks(column.checks, owner, policy, preparing),
    default: preparing.mistakes.attempt(inside(column.locate, 'default'), () => defaultOf(column)),
    fields,
    items: column.items && (await prepareColumn(column.items, policy, preparing, 'field')),
  };
}

function defaultOf({ default: given, dtypes }: ColumnSchema): Literal | undefined {
  if (given === undefined) return undefined;
  const target = targetOf(dtypes);
  const written = literal(
    target?.type === 'string' && given instanceof WrittenValue ? given.text : plainOf(given),
  );
  if (!target || (dtypes.length > 1 && dtypes.some(({ type }) => type === written.type))) return written;
  if (isDecimal(target.type) && isNumeric(written.type)) return writtenLiteral(given);
  const value = castCell(inZoneOf(target, written.value), written.type, target.type);
  if (value !== null) return literal(value, target);
  throw configurationError(`the default ${JSON.stringify(given)} is not of the dtype ${target.spelling}`);
}

/** The column and every field inside it. */
export function withNested(column: PreparedColumn): PreparedColumn[] {
  return [column, ...[...column.fields, ...(column.items ? [column.items] : [])].flatMap(withNested)];
}
