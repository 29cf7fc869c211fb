import { MICROS_PER_SECOND } from '../../../frame/expression/time.js';
import { SPAN, TABLE_START } from '../../../frame/expression/zones.js';
import { offsetInTable, type ZoneSpelling, zoneFunctionsOf } from '../../sql/spellings/zones.js';
import { plusMicros, secondOf } from './time.js';

export const zones: ZoneSpelling = {
  secondOf,
  plusSeconds: (time, seconds) => plusMicros(time, `(${seconds})::BIGINT * ${MICROS_PER_SECOND}`),
  lookUp: ({ redact }, zone, second) =>
    offsetInTable(zone, second, (values) => {
      // As one text a list costs little to plan. It is no secret, but would fill the screen in `explain`.
      const list = redact(`'[${values.map((value) => value ?? 'null')}]'`);
      return `from_json(${list}, 'ARRAY<BIGINT>')[((${second} + ${-TABLE_START}) div ${SPAN})::INTEGER]`;
    }),
};

export const zoneFunctions = zoneFunctionsOf(zones);
