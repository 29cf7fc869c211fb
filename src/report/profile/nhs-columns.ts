import { call, column, isPresent, summary } from '../../expression/tree.js';
import { type Field, isNumeric } from '../../expression/types.js';
import type { Frame } from '../../frame/frame.js';
import { judgeNhsNumber } from '../../uk/nhs-rules.js';

const NAMES = /^(?:nhs|chi)$|nhs(?:no|num|id)|chi(?:no|num|number)$/;
const SAMPLE_SIZE = 5000;
/** One in eleven of any ten-digit numbers passes by chance. */
const TELLING_SHARE = 0.3;

export function isNamedForNhsNumbers(name: string): boolean {
  return NAMES.test(name.toLowerCase().replace(/[^a-z]/g, ''));
}

/** Whether a column holds NHS numbers, to go by its name or by its first values. */
export async function holdsNhsNumbers(frame: Frame, { name, type }: Field): Promise<boolean> {
  if (type !== 'string' && !isNumeric(type)) return false;
  if (isNamedForNhsNumbers(name)) return true;
  const value = column(name);
  const [share] = await frame
    .select([name])
    .filter(isPresent(value))
    .slice(0, SAMPLE_SIZE)
    .summarise([summary('mean', call('if', judgeNhsNumber(value).isValid, 1, 0))]);
  return Number(share) >= TELLING_SHARE;
}
