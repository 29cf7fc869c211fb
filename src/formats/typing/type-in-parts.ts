// Types a long column of text on several threads.
import { concatVectors } from '../../frame/table/builder.js';
import type { Column } from '../../frame/table/table.js';
import { TextVector, type Vector } from '../../frame/table/vector.js';
import { partSize, threadsForParts } from '../../threads/count.js';
import { runInOrder } from '../../threads/pool.js';
import type { ColumnOrigin } from './explain.js';
import type { TypingRules } from './rules.js';
import { type InferredType, TypeInference } from './type-inference.js';
import { addsNothing, readTextPart } from './type-part.js';
import { typeInferredText, typeText, withoutNaValues } from './type-text.js';

const PART_ROWS = 1 << 14;
const ROWS_PER_EXAMPLE = 64;

/** Gives what `typeText` gives. That is quick by itself where values repeat, since it reads each only once. */
export async function typeInParts(
  text: TextVector,
  rules: TypingRules,
  origin: ColumnOrigin,
): Promise<Column> {
  const rows = partSize(PART_ROWS);
  const threads = threadsForParts(text.length / rows);
  if (threads === 1 || text.pool.distinct || rules.wanted === 'string') return typeText(text, rules, origin);
  const vector = withoutNaValues(text, rules);
  const parts = cut(vector, rows);
  const inferred = await inferInParts(parts, rules, threads);
  const values: Vector[] = [];
  if (inferred.kind !== 'text') {
    const inputs = parts.map((part) => ({ part, inferred, rules: { ...rules, naValues: [] } }));
    for await (const part of runInOrder(readTextPart, inputs, threads)) values.push(part);
  }
  const read = () => concatVectors(inferred.type, values);
  return typeInferredText({ text, vector, inferred, read }, rules, origin);
}

/**
 * One inference goes through the column in order. It passes over a part that a thread has shown to add nothing to
 * `examples`, the values that have changed it so far.
 */
async function inferInParts(
  [first, ...rest]: readonly TextVector[],
  rules: TypingRules,
  threads: number,
): Promise<InferredType> {
  const inference = new TypeInference(rules);
  let examples: TextVector[] = [];
  function add(part: TextVector | undefined): void {
    for (const few of part ? cut(part, ROWS_PER_EXAMPLE) : [])
      if (!inference.isText && inference.isChangedBy(few)) examples = [...examples, few];
  }
  function* inputs() {
    for (const part of rest) if (!inference.isText) yield { examples, part, rules };
  }
  add(first);
  if (inference.isText) return inference.result();
  let index = 0;
  for await (const isKnown of runInOrder(addsNothing, inputs(), threads)) {
    if (!isKnown) add(rest[index]);
    index++;
  }
  return inference.result();
}

function cut({ codes, pool }: TextVector, rows: number): TextVector[] {
  return Array.from(
    { length: Math.ceil(codes.length / rows) },
    (_, part) => new TextVector(codes.subarray(part * rows, (part + 1) * rows), pool),
  );
}
