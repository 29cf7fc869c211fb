// arquero as users' code gets it. Its date functions copy a Date and read the copy in the machine's zone, so here they
// learn to read a zoned time in its own. They treat any other value as before.
import * as arquero from 'arquero';
import { valueFunction } from '../../engines/memory/value-function.js';
import { roundedTo } from '../../frame/expression/numpy-rounding.js';
import { ZonedDate } from '../../frame/table/dates.js';

type DateFunction = (date: Date, ...rest: never[]) => unknown;

const { op } = arquero;

function readLocally(name: string, original: DateFunction, inUtc: DateFunction): void {
  const zoned: DateFunction = (date, ...rest) =>
    date instanceof ZonedDate ? inUtc(date.local(), ...rest) : original(date, ...rest);
  arquero.addFunction(name, zoned, { override: true });
}

const PARTS = [
  'year',
  'quarter',
  'month',
  'week',
  'date',
  'dayofyear',
  'dayofweek',
  'hours',
  'minutes',
  'seconds',
] as const;
for (const part of PARTS) readLocally(part, op[part], op[`utc${part}`]);
readLocally('format_date', op.format_date, (date, inFull?: boolean) => {
  const text = op.format_utcdate(date, inFull);
  return text.endsWith('Z') ? text.slice(0, -1) : `${text}T00:00`;
});

const rounders = new Map<number, ReturnType<typeof valueFunction>>();

// arquero's would ignore the digits. As the callback of `map` it has no `this`, and its second argument is an index.
function round(this: unknown, value: number, digits?: number): unknown {
  if (this === undefined || !digits) return Math.round(value);
  const rounder = rounders.get(digits) ?? valueFunction('float', (x) => roundedTo(x, 'float', digits));
  rounders.set(digits, rounder);
  return rounder(Number.isNaN(Number(value ?? Number.NaN)) ? null : Number(value));
}
arquero.addFunction('round', round, { override: true });

export { arquero };
