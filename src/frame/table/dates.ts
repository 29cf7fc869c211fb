// The Dates that users' code, lists and structs hold.
import { cellText } from '../expression/cast.js';
import { dayOf, MILLIS_PER_DAY, microsOf, timeOfDay } from '../expression/time.js';
import type { ColumnType, Integer } from '../expression/types.js';
import { firstFromLocal, offsetAt, toLocal } from '../expression/zones.js';

function millisOf(micros: Integer): number {
  return dayOf(micros) * MILLIS_PER_DAY + Math.floor(timeOfDay(micros) / 1000);
}

/** A Date that remembers its column's type and its microseconds, so that it returns from users' code unchanged. */
export class ColumnDate extends Date {
  readonly #type: ColumnType;
  readonly #extraMicros: number;

  constructor(micros: Integer, type: ColumnType) {
    super(millisOf(micros));
    this.#type = type;
    this.#extraMicros = timeOfDay(micros) % 1000;
  }

  override toJSON(): string {
    const [type, micros] = [ColumnDate.typeOf(this), ColumnDate.microsOf(this)];
    return cellText(type === 'date' ? dayOf(micros) : micros, type);
  }

  static typeOf(date: Date): ColumnType {
    const type = #type in date ? date.#type : 'date';
    return type === 'date' && date.getTime() % MILLIS_PER_DAY !== 0 ? 'datetime' : type;
  }

  static microsOf(date: Date): Integer {
    const days = Math.floor(date.getTime() / MILLIS_PER_DAY);
    const extra = #extraMicros in date ? date.#extraMicros : 0;
    return microsOf(days, (date.getTime() - days * MILLIS_PER_DAY) * 1000 + extra);
  }
}

/** An instant whose `getHours`, `setDate` and the like go by its column's zone, and not by the machine's. */
export class ZonedDate extends ColumnDate {
  readonly #zone: string;

  constructor(micros: Integer, zone: string) {
    super(micros, 'instant');
    this.#zone = zone;
  }

  get zone(): string {
    return this.#zone;
  }

  /** What the zone's clocks show, to be read in UTC. */
  local(): Date {
    if (Number.isNaN(this.getTime())) return new Date(Number.NaN);
    return new ColumnDate(toLocal(ColumnDate.microsOf(this), this.#zone), 'datetime');
  }

  override getTimezoneOffset(): number {
    return -offsetAt(ColumnDate.microsOf(this), this.#zone) / 60 || 0;
  }

  override getDay(): number {
    return this.local().getUTCDay();
  }
}

for (const part of ['FullYear', 'Month', 'Date', 'Hours', 'Minutes', 'Seconds', 'Milliseconds'] as const) {
  ZonedDate.prototype[`get${part}`] = function (this: ZonedDate) {
    return this.local()[`getUTC${part}`]();
  };
  ZonedDate.prototype[`set${part}`] = function (this: ZonedDate, ...values: [number]) {
    const local = this.local();
    const millis = local[`setUTC${part}`](...values);
    return this.setTime(
      Number.isNaN(millis) ? millis : millisOf(firstFromLocal(ColumnDate.microsOf(local), this.zone)),
    );
  };
}
