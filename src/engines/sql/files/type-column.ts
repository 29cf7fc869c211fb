// Types a column of text that lies in the database, as `typeText` does one in memory. JavaScript sees each distinct
// value at most, a batch at a time.

import type { TextReading } from '../../../formats/format.js';
import { type ColumnOrigin, logInferredType } from '../../../formats/typing/explain.js';
import { warnOfMarkers } from '../../../formats/typing/missing-markers.js';
import { rulesForText, type TypingRules } from '../../../formats/typing/rules.js';
import { type InferredType, inferredField, TypeInference } from '../../../formats/typing/type-inference.js';
import { mayBeTimes, readVector } from '../../../formats/typing/type-text.js';
import {
  call,
  column,
  type Expression,
  firstOf,
  isIn,
  isPresent,
  literal,
  summary,
} from '../../../frame/expression/tree.js';
import type { Cell, ColumnType, Field } from '../../../frame/expression/types.js';
import type { Frame } from '../../../frame/frame.js';
import type { LineFinder } from '../../../frame/origins.js';
import { type Table, tableOf } from '../../../frame/table/table.js';
import { cellsOf, TextVector } from '../../../frame/table/vector.js';
import { plainValue, shapeOfCell } from './plain-values.js';
import type { ScannedColumn } from './scan-csv.js';
import type { SqlFrames } from './sql-frames.js';
import { explainUnparsed } from './unparsed-values.js';

/** Up to so many spellings are converted by a CASE, and more by a join. */
const MAX_CASES = 24;
const [PLAIN, SHAPE, TEXT, VALUE] = ['\x01plain', '\x01shape', '\x01text', '\x01value'];

export async function typeColumn(
  frames: SqlFrames,
  given: Frame,
  { name, rules, firstCells, only }: ScannedColumn & TextReading,
  origin: ColumnOrigin,
  findLines: LineFinder,
): Promise<{ frame: Frame; field: Field }> {
  const blanked = (by: TypingRules) =>
    by.naValues.length === 0 ? given : given.derive([[name, withoutNaValues(column(name), by)]]);
  const frame = blanked(rules);
  if (rules.wanted === 'string') {
    if (!only) warnOfMarkers(await markersIn(frame, name, rules), origin);
    return { frame, field: { name, type: 'string' } };
  }
  const inferred = await inferType(frames, frame, name, firstCells, rules);
  const timeOnly = only === 'time' && rules.wanted === undefined;
  if (timeOnly && !mayBeTimes(inferred))
    return { frame: blanked(rulesForText(rules)), field: { name, type: 'string' } };
  if (inferred.kind === 'text') {
    const unparsed = await explainUnparsed(frame, inferred.ambiguity, rules, origin, findLines, timeOnly);
    if (!unparsed && !only) warnOfMarkers(await markersIn(frame, name, rules), origin);
    return {
      frame: blanked(rulesForText(rules, unparsed?.looksLike === 'number')),
      field: { name, type: 'string', ...(unparsed && { unparsed }) },
    };
  }
  logInferredType(inferred, rules, origin);
  const field = inferredField(name, inferred);
  if (inferred.kind === 'empty') return { frame: frame.derive([[name, literal(null, field.type)]]), field };
  return { frame: await converted(frames, frame, name, inferred, rules), field };
}

async function markersIn(frame: Frame, name: string, { markers }: TypingRules): Promise<string[]> {
  if (markers.length === 0) return [];
  const lengths = markers.map((marker) => [...marker].length);
  const length = call('length', column(name));
  // The length rules out most cells at a quarter of the cost.
  const found = await frame
    .filter(call('less_or_equal', length, Math.max(...lengths)))
    .filter(call('greater_or_equal', length, Math.min(...lengths)))
    .filter(isIn(column(name), markers))
    .groupBy([name])
    .aggregate([])
    .collect();
  return found.columns.flatMap(({ vector }) => cellsOf(vector).map(String));
}

/** The file's values do not belong in the SQL that is shown. */
function secret(value: Cell, type: ColumnType): Expression {
  return { ...literal(value, type), secret: true };
}

/** As `naValueTest`. */
function withoutNaValues(cell: Expression, { naValues, wanted }: TypingRules): Expression {
  const trimmed = call('trim', cell);
  const isPadded = call('matches', trimmed, '^-?\\d+[.,]\\d{1,20}$', '');
  const unpadded = call('if', isPadded, call('regex_replace', trimmed, '[.,]?0*$', '', ''), trimmed);
  const spellings =
    wanted !== 'string' && naValues.some((text) => /\d/.test(text)) ? [trimmed, unpadded] : [trimmed];
  return call('if', call('or', ...spellings.map((text) => isIn(text, naValues))), null, cell);
}

async function inferType(
  frames: SqlFrames,
  frame: Frame,
  name: string,
  firstCells: readonly string[],
  rules: TypingRules,
): Promise<InferredType> {
  const inference = new TypeInference(rules);
  for (const text of firstCells) if (!inference.isText) inference.add(text);
  if (inference.isText) return inference.result();
  const shaped = await frames.derive(frame, { name: SHAPE, type: 'string' }, name, (cell) =>
    shapeOfCell(frames.spellings, cell, rules),
  );
  const examples = shaped.groupBy([SHAPE]).aggregate([[TEXT, summary('first', column(name))]]);
  for await (const { columns } of examples.select([TEXT]).batches()) {
    for (const text of columns.flatMap(({ vector }) => cellsOf(vector)))
      if (typeof text === 'string' && !inference.isText) inference.add(text);
    if (inference.isText) break;
  }
  return inference.result();
}

async function converted(
  frames: SqlFrames,
  given: Frame,
  name: string,
  inferred: InferredType,
  rules: TypingRules,
): Promise<Frame> {
  const { type } = inferred;
  const frame = await frames.derive(given, { name: PLAIN, type }, name, (text) =>
    plainValue(frames.spellings, text, inferred),
  );
  const [cell, plain] = [column(name), column(PLAIN)];
  const odd = frame
    .filter(call('and', isPresent(cell), call('is_missing', plain)))
    .groupBy([[TEXT, cell]])
    .aggregate([]);

  async function* parsedValues(): AsyncIterable<Table> {
    for await (const {
      columns: [texts],
    } of odd.batches()) {
      if (texts?.vector instanceof TextVector)
        yield tableOf([texts, { name: VALUE, type, vector: readVector(texts.vector, inferred, rules) }]);
    }
  }

  const finish = (rows: Frame, value: Expression): Frame =>
    rows.derive([[name, call('coalesce', plain, value)]]).select(given.names);
  if ((await odd.count()) > MAX_CASES) {
    const fields: Field[] = [
      { name: TEXT, type: 'string' },
      { name: VALUE, type },
    ];
    const lookup = frames.frameOf(await frames.session.upload(fields, parsedValues()), fields);
    return finish(frame.join(lookup, { type: 'left', on: [[cell, column(TEXT)]] }, [VALUE]), column(VALUE));
  }
  const cases: [Expression, Expression][] = [];
  for await (const { columns } of parsedValues()) {
    const [texts = [], values = []] = columns.map(({ vector }) => cellsOf(vector));
    for (const [row, text] of texts.entries())
      cases.push([call('equal', cell, secret(text, 'string')), secret(values[row] ?? null, type)]);
  }
  return finish(frame, firstOf(cases));
}
