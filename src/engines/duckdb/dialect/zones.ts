import { MICROS_PER_SECOND } from '../../../frame/expression/time.js';
import { findZone, fixedOffsetOf, SPAN, TABLE_START } from '../../../frame/expression/zones.js';
import { offsetInTable, zoneFunctionsOf } from '../../sql/spellings/zones.js';
import { identifier } from './literals.js';

const macroName = (zone: string): string => identifier(`offset in ${zone}`);

/** The macros that some SQL calls. Each gives a zone's offset at a second that lies within the table. */
export function zoneMacrosFor(sql: string): [name: string, body: () => string][] {
  return [...sql.matchAll(/"offset in ([\w/+-]+)"\(/g)].flatMap(([, zone = '']) =>
    findZone(zone) && fixedOffsetOf(zone) === undefined ? [[macroName(zone), () => lookUp(zone)]] : [],
  );
}

function lookUp(zone: string): string {
  return offsetInTable(
    zone,
    'x',
    (values) =>
      `('[${values.map((value) => value ?? 'NULL')}]'::BIGINT[])[(x + ${-TABLE_START}) // ${SPAN} + 1]`,
  );
}

export const zoneFunctions = zoneFunctionsOf({
  secondOf: (time) =>
    `epoch_us(${time}) // ${MICROS_PER_SECOND} - (epoch_us(${time}) % ${MICROS_PER_SECOND} < 0)::BIGINT`,
  plusSeconds: (time, seconds) =>
    `make_timestamp(epoch_us(${time}) + (${seconds})::BIGINT * ${MICROS_PER_SECOND})`,
  lookUp: (_, zone, second) => `${macroName(zone)}(${second})`,
});
