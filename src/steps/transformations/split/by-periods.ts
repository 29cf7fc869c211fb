import { MICROS_PER_SECOND } from '../../../frame/expression/time.js';
import { call, column, type Expression, summary } from '../../../frame/expression/tree.js';
import { LEFT, type Method } from './method.js';

export const FREQUENCIES = ['h', 'D', 'W', 'M', 'Q', 'Y'] as const;

type Frequency = (typeof FREQUENCIES)[number];

/** 1 January of the year 1 was a Monday. */
const DAYS_FROM_YEAR_1_TO_1970 = 719_162;

/** The first periods go left. All periods from the first date's to the last date's count, even empty ones. */
export function byPeriods(name: string, frequency: Frequency, size: number): Method {
  const period = periodOf(column(name), frequency);
  return {
    reads: { date_time_col: period },
    async assignSides(frame) {
      const [first, last] = await frame.summarise([summary('min', period), summary('max', period)]);
      const share = size * (Number(last) - Number(first) + 1);
      return frame.derive([
        [LEFT, call('less', call('subtract', period, Number(first)), call('round_even', share))],
      ]);
    },
  };
}

/** Consecutive periods have consecutive numbers. A week runs from Monday to Sunday, as in pandas. */
function periodOf(time: Expression, frequency: Frequency): Expression {
  const day = call('epoch_days', time);
  const month = call(
    'add',
    call('multiply', call('year', time), 12),
    call('subtract', call('month', time), 1),
  );
  switch (frequency) {
    case 'h':
      return call(
        'add',
        call('multiply', day, 24),
        call('quotient', call('time_of_day', time), 3600 * MICROS_PER_SECOND),
      );
    case 'D':
      return day;
    case 'W':
      return call('quotient', call('add', day, DAYS_FROM_YEAR_1_TO_1970), 7);
    case 'M':
      return month;
    case 'Q':
      return call('quotient', month, 3);
    case 'Y':
      return call('year', time);
  }
}
