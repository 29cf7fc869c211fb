// Makes one column's value, given its constraints and the row so far.
import { castCell } from '../../frame/expression/cast.js';
import { compareCells } from '../../frame/expression/order.js';
import { isNested, isNumeric, isTemporal } from '../../frame/expression/types.js';
import { isNamedForNhsNumbers } from '../../gate/nhs-columns.js';
import { type Choose, oneAmong } from './choose.js';
import { type Constraint, type Limit, ofKind } from './constraints.js';
import { type Endpoint, makeNumberOrTime, numericValueOf, type ValueType } from './numbers-and-times.js';
import { nhsNumberMakers, textMaker, textTest } from './texts.js';

export interface DrawContext {
  readonly choose: Choose;
  /** Null for a missing value, and for one that is yet to be made. */
  cellOf(column: string): string | null;
  /** Narrows or widens the range of a number or a date that has no bound. */
  readonly rangeFactor: number;
}

export interface ValueGenerator {
  draw(context: DrawContext): string;
  /** In order. Set where the values come from a list. */
  readonly choices?: readonly string[];
}

interface TargetColumn {
  readonly name: string;
  readonly valueType: ValueType;
  /** How many distinct values it should have to choose from. */
  readonly minDistinct: number;
  valueTypeOf(column: string): ValueType;
}

export function generatorFor(target: TargetColumn, constraints: readonly Constraint[]): ValueGenerator {
  const choices = choicesOf(target, constraints);
  const own = choices ? drawFromList(target, constraints, choices) : drawByType(target, constraints);
  const copies = ofKind(constraints, 'copy');
  if (copies.length === 0) return { draw: own, choices };
  const copied = ({ cellOf }: DrawContext) =>
    copies.map(({ column }) => cellOf(column)).find((cell) => cell !== null);
  return { draw: (context) => copied(context) ?? own(context), choices };
}

/** The allowed values, sorted. Undefined if there is no list, or nothing in it meets the other constraints. */
function choicesOf(target: TargetColumn, constraints: readonly Constraint[]): string[] | undefined {
  const { valueType } = target;
  const paired = ofKind(constraints, 'paired').map(
    ({ pairs }): Constraint => ({ kind: 'one_of', values: [...new Set(pairs.map(([own]) => own))] }),
  );
  const all = [...constraints, ...paired];
  const list =
    ofKind(all, 'one_of')[0]?.values ?? (valueType.type === 'boolean' ? ['false', 'true'] : undefined);
  const passes = textTest(all);
  const isWithin = boundsTest(target, ofKind(constraints, 'limit'), () => null);
  const isOfType = (text: string) =>
    valueType.dateFormat !== undefined || castCell(text, 'string', valueType.type) !== null;
  const choices = list?.filter((text) => passes(text) && isOfType(text) && isWithin(text));
  return choices?.length
    ? choices.sort((a, b) => compareCells(sortKeyOf(a, valueType), sortKeyOf(b, valueType)))
    : undefined;
}

function drawFromList(
  target: TargetColumn,
  constraints: readonly Constraint[],
  choices: readonly string[],
): ValueGenerator['draw'] {
  const limits = ofKind(constraints, 'limit').filter(({ bound }) => typeof bound === 'object');
  const pairings = ofKind(constraints, 'paired').map(({ column, pairs }) => {
    const partners = new Map<string | null, Set<string>>();
    for (const [own, other] of pairs)
      partners.set(other, (partners.get(other) ?? new Set<string>()).add(own));
    return { column, partners };
  });
  if (limits.length + pairings.length === 0) return ({ choose }) => oneAmong(choices, choose) ?? '';
  return ({ choose, cellOf }) => {
    const isWithin = boundsTest(target, limits, cellOf);
    const allowed = pairings.flatMap(({ column, partners }) => partners.get(cellOf(column)) ?? []);
    const open = choices.filter((text) => allowed.every((partners) => partners.has(text)) && isWithin(text));
    return oneAmong(open.length > 0 ? open : choices, choose) ?? '';
  };
}

function drawByType(target: TargetColumn, constraints: readonly Constraint[]): ValueGenerator['draw'] {
  const { name, valueType, minDistinct } = target;
  if (isNested(valueType.type)) return () => (valueType.type === 'list' ? '[]' : '{}');
  const limits = ofKind(constraints, 'limit');
  const [nhsNumber] = nhsNumberMakers();
  const wantsNhsNumbers =
    ofKind(constraints, 'format').some((format) => format.name === 'nhs_number') ||
    (isNamedForNhsNumbers(name) && limits.every(({ side }) => side === 1));
  if (nhsNumber && wantsNhsNumbers && isNumeric(valueType.type)) return ({ choose }) => nhsNumber(choose);
  if (!isNumeric(valueType.type) && !isTemporal(valueType.type)) {
    const make = textMaker(name, constraints, minDistinct);
    return ({ choose }) => make(choose);
  }
  const isPast = ofKind(constraints, 'past').length > 0;
  const ties = limits.filter(({ bound }) => typeof bound === 'object');
  const fixed = endpointsOf(target, limits, () => null);
  return ({ choose, cellOf, rangeFactor }) => {
    const { low, high } = ties.length === 0 ? fixed : endpointsOf(target, ties, cellOf, fixed);
    return makeNumberOrTime(valueType, { low, high, isPast, minDistinct, rangeFactor }, choose);
  };
}

interface Endpoints {
  readonly low?: Endpoint;
  readonly high?: Endpoint;
}

/** The tightest of the limits that are known. */
function endpointsOf(
  { valueType, valueTypeOf }: TargetColumn,
  limits: readonly Limit[],
  cellOf: DrawContext['cellOf'],
  start: Endpoints = {},
): Endpoints {
  let { low, high } = start;
  for (const { side, bound, isOpen, tolerance = 0 } of limits) {
    const isNear = typeof bound === 'object';
    const text = isNear ? cellOf(String(bound.column)) : String(bound);
    const value =
      text === null
        ? undefined
        : numericValueOf(text, isNear ? valueTypeOf(String(bound.column)) : valueType);
    if (value === undefined || value === -side * Infinity) continue;
    const at =
      typeof value === 'bigint' ? value - BigInt(side * Math.floor(tolerance)) : value - side * tolerance;
    const current = side === 1 ? low : high;
    if (current && side * compareCells(at, current.at) < (isOpen ? 0 : 1)) continue;
    if (side === 1) low = { at, isOpen, isNear };
    else high = { at, isOpen, isNear };
  }
  return { low, high };
}

function boundsTest(
  target: TargetColumn,
  limits: readonly Limit[],
  cellOf: DrawContext['cellOf'],
): (text: string) => boolean {
  const { low, high } = target.valueType.type === 'string' ? {} : endpointsOf(target, limits, cellOf);
  const clears = (value: number | bigint | string, side: number, end: Endpoint | undefined) =>
    !end || side * compareCells(value, end.at) >= (end.isOpen ? 1 : 0);
  return (text) => {
    const value = sortKeyOf(text, target.valueType);
    return clears(value, 1, low) && clears(value, -1, high);
  };
}

function sortKeyOf(text: string, valueType: ValueType): number | bigint | string {
  return valueType.type === 'string' ? text : (numericValueOf(text, valueType) ?? text);
}
