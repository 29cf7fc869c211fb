// Makes one column's value, given its demands and the row so far.
import { castCell } from '../../frame/expression/cast.js';
import { isNested, isNumeric, isTemporal } from '../../frame/expression/types.js';
import { compareCells } from '../../frame/table/order.js';
import { isNamedForNhsNumbers } from '../../run/report/profile/nhs-columns.js';
import { type Choose, oneAmong } from './choose.js';
import { type Demand, type Limit, ofKind } from './constraints.js';
import { type End, makeMeasure, placeOf, type Scale } from './numbers-and-times.js';
import { nhsNumberMakers, textMaker, textTest } from './texts.js';

export interface Drawing {
  readonly choose: Choose;
  /** Null for a missing value, and for one that is yet to be made. */
  cellOf(column: string): string | null;
  /** Narrows or widens the range of a number or a date that has no bound. */
  readonly reach: number;
}

export interface Source {
  draw(drawing: Drawing): string;
  /** In order. Set where the values come from a list. */
  readonly choices?: readonly string[];
}

interface Subject {
  readonly name: string;
  readonly scale: Scale;
  /** How many values it should have to choose from. */
  readonly room: number;
  scaleOf(column: string): Scale;
}

export function sourceOf(subject: Subject, demands: readonly Demand[]): Source {
  const choices = choicesOf(subject, demands);
  const own = choices ? listed(subject, demands, choices) : made(subject, demands);
  const copies = ofKind(demands, 'copy');
  if (copies.length === 0) return { draw: own, choices };
  const copied = ({ cellOf }: Drawing) =>
    copies.map(({ column }) => cellOf(column)).find((cell) => cell !== null);
  return { draw: (drawing) => copied(drawing) ?? own(drawing), choices };
}

/** Undefined if there is no list, or nothing in it will do. */
function choicesOf(subject: Subject, demands: readonly Demand[]): string[] | undefined {
  const { scale } = subject;
  const paired = ofKind(demands, 'paired').map(
    ({ pairs }): Demand => ({ kind: 'among', values: [...new Set(pairs.map(([own]) => own))] }),
  );
  const all = [...demands, ...paired];
  const list = ofKind(all, 'among')[0]?.values ?? (scale.type === 'boolean' ? ['false', 'true'] : undefined);
  const passes = textTest(all);
  const isWithin = boundsTest(subject, ofKind(demands, 'limit'), () => null);
  const isOfType = (text: string) =>
    scale.dateFormat !== undefined || castCell(text, 'string', scale.type) !== null;
  const choices = list?.filter((text) => passes(text) && isOfType(text) && isWithin(text));
  return choices?.length
    ? choices.sort((a, b) => compareCells(rankOf(a, scale), rankOf(b, scale)))
    : undefined;
}

function listed(subject: Subject, demands: readonly Demand[], choices: readonly string[]): Source['draw'] {
  const limits = ofKind(demands, 'limit').filter(({ bound }) => typeof bound === 'object');
  const pairings = ofKind(demands, 'paired').map(({ column, pairs }) => {
    const partners = new Map<string | null, Set<string>>();
    for (const [own, other] of pairs)
      partners.set(other, (partners.get(other) ?? new Set<string>()).add(own));
    return { column, partners };
  });
  if (limits.length + pairings.length === 0) return ({ choose }) => oneAmong(choices, choose) ?? '';
  return ({ choose, cellOf }) => {
    const isWithin = boundsTest(subject, limits, cellOf);
    const allowed = pairings.flatMap(({ column, partners }) => partners.get(cellOf(column)) ?? []);
    const open = choices.filter((text) => allowed.every((partners) => partners.has(text)) && isWithin(text));
    return oneAmong(open.length > 0 ? open : choices, choose) ?? '';
  };
}

function made(subject: Subject, demands: readonly Demand[]): Source['draw'] {
  const { name, scale, room } = subject;
  if (isNested(scale.type)) return () => (scale.type === 'list' ? '[]' : '{}');
  const limits = ofKind(demands, 'limit');
  const [nhsNumber] = nhsNumberMakers();
  const wantsNhsNumbers =
    ofKind(demands, 'format').some((format) => format.name === 'nhs_number') ||
    (isNamedForNhsNumbers(name) && limits.every(({ side }) => side === 1));
  if (nhsNumber && wantsNhsNumbers && isNumeric(scale.type)) return ({ choose }) => nhsNumber(choose);
  if (!isNumeric(scale.type) && !isTemporal(scale.type)) {
    const make = textMaker(name, demands, room);
    return ({ choose }) => make(choose);
  }
  const isPast = ofKind(demands, 'past').length > 0;
  const ties = limits.filter(({ bound }) => typeof bound === 'object');
  const fixed = endsOf(subject, limits, () => null);
  return ({ choose, cellOf, reach }) => {
    const { low, high } = ties.length === 0 ? fixed : endsOf(subject, ties, cellOf, fixed);
    return makeMeasure(scale, { low, high, isPast, room, reach }, choose);
  };
}

interface Ends {
  readonly low?: End;
  readonly high?: End;
}

/** The tightest of the limits that are known. */
function endsOf(
  { scale, scaleOf }: Subject,
  limits: readonly Limit[],
  cellOf: Drawing['cellOf'],
  start: Ends = {},
): Ends {
  let { low, high } = start;
  for (const { side, bound, isOpen, slack = 0 } of limits) {
    const isNear = typeof bound === 'object';
    const text = isNear ? cellOf(String(bound.column)) : String(bound);
    const place = text === null ? undefined : placeOf(text, isNear ? scaleOf(String(bound.column)) : scale);
    if (place === undefined || place === -side * Infinity) continue;
    const at = typeof place === 'bigint' ? place - BigInt(side * Math.floor(slack)) : place - side * slack;
    const current = side === 1 ? low : high;
    if (current && side * compareCells(at, current.at) < (isOpen ? 0 : 1)) continue;
    if (side === 1) low = { at, isOpen, isNear };
    else high = { at, isOpen, isNear };
  }
  return { low, high };
}

function boundsTest(
  subject: Subject,
  limits: readonly Limit[],
  cellOf: Drawing['cellOf'],
): (text: string) => boolean {
  const { low, high } = subject.scale.type === 'string' ? {} : endsOf(subject, limits, cellOf);
  const clears = (place: number | bigint | string, side: number, end: End | undefined) =>
    !end || side * compareCells(place, end.at) >= (end.isOpen ? 1 : 0);
  return (text) => {
    const place = rankOf(text, subject.scale);
    return clears(place, 1, low) && clears(place, -1, high);
  };
}

function rankOf(text: string, scale: Scale): number | bigint | string {
  return scale.type === 'string' ? text : (placeOf(text, scale) ?? text);
}
