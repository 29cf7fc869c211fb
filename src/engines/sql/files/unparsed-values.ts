import {
  type ColumnOrigin,
  explainText,
  MAX_UNPARSED_VALUES,
  wrongTypeError,
} from '../../../formats/typing/explain.js';
import { likelyTypeOf, sampleStep } from '../../../formats/typing/likely-type.js';
import type { TypingRules } from '../../../formats/typing/rules.js';
import { type Ambiguity, booleanOf, TypeInference } from '../../../formats/typing/type-inference.js';
import { call, column, isIn, isPresent, summary } from '../../../frame/expression/tree.js';
import type { Unparsed } from '../../../frame/expression/types.js';
import { type Frame, position } from '../../../frame/frame.js';
import type { LineFinder } from '../../../frame/origins.js';
import { cellsOf } from '../../../frame/table/vector.js';

/** Nearly every interval of the sample has a value among so many of its first rows. */
const FIRST_ROWS = 32;

/** As `explainText`, or `wrongTypeError` for a column that must have a type. Only the unparsed values are held in memory. */
export async function explainUnparsed(
  frame: Frame,
  ambiguity: Ambiguity | undefined,
  rules: TypingRules,
  origin: ColumnOrigin,
  findLines: LineFinder,
  timeOnly: boolean,
): Promise<Unparsed | undefined> {
  if (ambiguity?.about === 'codes' && !rules.wanted) return undefined;
  const cells = frame.select([
    ['row', position],
    ['text', column(origin.name)],
  ]);
  const sample = await sampleOf(cells, rules);
  const likely = likelyTypeOf(sample, ambiguity, rules);
  if ((!likely && !rules.wanted) || (timeOnly && !likely?.time)) return undefined;

  const fits = likely?.fits ?? ((text: string) => booleanOf(text, true) !== null);
  const withoutUnparsed = new TypeInference(rules);
  const unparsed: { text: string; row: number }[] = [];
  const distinct = valuesOf(cells, rules)
    .groupBy(['text'])
    .aggregate([['row', summary('min', column('row'))]]);
  for await (const { columns } of distinct.batches()) {
    const [texts = [], rows = []] = columns.map(({ vector }) => cellsOf(vector));
    for (const [at, text] of texts.map(String).entries()) {
      if (fits(text)) withoutUnparsed.add(text);
      else if (unparsed.length < MAX_UNPARSED_VALUES) unparsed.push({ text, row: Number(rows[at]) });
    }
  }
  const lines = await findLines(unparsed.map(({ row }) => row));
  const texts = {
    length: unparsed.length,
    get: (at: number) => unparsed[at]?.text ?? null,
    sample,
    withoutUnparsed: withoutUnparsed.result(),
  };
  const { fileOf } = origin;
  const located = {
    ...origin,
    lineOf: (at: number) => lines[at],
    fileOf: fileOf && ((at: number) => fileOf(unparsed[at]?.row ?? 0)),
  };
  if (rules.wanted) throw wrongTypeError(texts, ambiguity, rules, located);
  return explainText(texts, ambiguity, rules, located);
}

/** The rows whose trimmed text is not missing. */
function valuesOf(cells: Frame, { markers }: TypingRules): Frame {
  const text = column('text');
  return cells
    .filter(isPresent(text))
    .derive([['text', call('trim', text)]])
    .filter(call('not', isIn(text, ['', ...markers])));
}

async function sampleOf(cells: Frame, rules: TypingRules): Promise<string[]> {
  const count = await cells.count();
  const step = sampleStep(count);
  const firstValues = (rows: Frame): Frame =>
    valuesOf(rows, rules)
      .groupBy([['interval', call('quotient', column('row'), step)]])
      .aggregate([['text', summary('first', column('text'))]]);
  const quick = firstValues(cells.filter(call('less', call('remainder', column('row'), step), FIRST_ROWS)));
  const isWhole = step <= FIRST_ROWS || (await quick.count()) === Math.ceil(count / step);
  const { columns } = await (isWhole ? quick : firstValues(cells)).select(['text']).collect();
  return columns.flatMap(({ vector }) => cellsOf(vector).map(String));
}
