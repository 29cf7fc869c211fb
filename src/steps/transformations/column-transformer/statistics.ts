import { runError } from '../../../errors.js';
import { call, type Expression, summary } from '../../../frame/expression/tree.js';
import type { Frame } from '../../../frame/frame.js';
import { numbersIn } from './transformer-class.js';

/** Summaries of each column of numbers, from one pass. Undefined for a column with no values. */
export async function statisticsOf(
  frame: Frame,
  names: readonly string[],
  summariesOf: (values: Expression) => readonly Expression[],
  source: (name: string) => Expression = numbersIn,
): Promise<(number[] | undefined)[]> {
  const wanted = names
    .map(source)
    .map((values) => [summary('min', call('is_finite', values)), ...summariesOf(values)]);
  const cells = await frame.summarise(wanted.flat());
  return wanted.map(({ length }, index) => {
    const [allFinite, ...figures] = cells.slice(index * length, (index + 1) * length);
    if (allFinite === null) return undefined;
    if (allFinite && figures.every((figure) => Number.isFinite(figure))) return figures.map(Number);
    throw runError(
      `column "${names[index]}" of table "${frame.key}" holds an infinite number, or one too large to fit on`,
      {
        hint: 'remove such values first, with a clip, replace or filter step',
        mention: names[index],
      },
    );
  });
}
