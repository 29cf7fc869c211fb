import { toDecimal } from '../../frame/expression/decimal.js';
import { dayOf } from '../../frame/expression/time.js';
import { type Cell, isDecimal, isTemporal } from '../../frame/expression/types.js';
import { instantOf } from '../../frame/expression/zoned.js';
import { builderFor } from '../../frame/table/builder.js';
import type { Column } from '../../frame/table/table.js';
import { MissingVector, TextVector, type Vector } from '../../frame/table/vector.js';
import { type ColumnOrigin, explainText, logInferredType, wrongTypeError } from './explain.js';
import { markersIn, warnOfMarkers } from './missing-markers.js';
import { integerOf, numberNormaliser } from './numbers.js';
import { rulesForText, type TypingRules } from './rules.js';
import { timeReader } from './times.js';
import { booleanOf, type InferredType, inferredField, naValueTest, TypeInference } from './type-inference.js';

/**
 * Types a column of text from all of it. A column that is not what `rules.wanted` asks for is an error.
 * `only: 'time'` is for formats that have numbers of their own, where the string "12" is meant as text.
 */
export function typeText(text: TextVector, rules: TypingRules, origin: ColumnOrigin, only?: 'time'): Column {
  const vector = withoutNaValues(text, rules);
  if (rules.wanted === 'string') {
    if (!only) warnOfMarkers(markersIn(vector, rules), origin);
    return { name: origin.name, type: 'string', vector };
  }
  const inference = new TypeInference(rules);
  forEachEntry(vector, (text) => {
    inference.add(text);
    return !inference.isText;
  });
  const inferred = inference.result();
  const read = () => readVector(vector, inferred, rules);
  return typeInferredText({ text, vector, inferred, read }, rules, origin, only);
}

interface InferredColumn {
  readonly text: TextVector;
  /** The text without `na_values`. */
  readonly vector: TextVector;
  readonly inferred: InferredType;
  /** Converts it to the inferred type. */
  read(): Vector;
}

/** The rest of `typeText`, once the type is inferred. */
export function typeInferredText(
  { text, vector, inferred, read }: InferredColumn,
  rules: TypingRules,
  origin: ColumnOrigin,
  only?: 'time',
): Column {
  const { name } = origin;
  const plain = (isMostlyNumbers = false): Column => ({
    name,
    type: 'string',
    vector: withoutNaValues(text, rulesForText(rules, isMostlyNumbers)),
  });
  const timeOnly = only === 'time' && rules.wanted === undefined;
  if (timeOnly && !mayBeTimes(inferred)) return plain();
  if (inferred.kind === 'text') {
    if (rules.wanted) throw wrongTypeError(vector, inferred.ambiguity, rules, origin);
    const unparsed = explainText(vector, inferred.ambiguity, rules, origin, timeOnly);
    if (!unparsed && !only) warnOfMarkers(markersIn(vector, rules), origin);
    return unparsed ? { ...plain(unparsed.looksLike === 'number'), unparsed } : plain();
  }
  logInferredType(inferred, rules, origin);
  return { ...inferredField(name, inferred), vector: read() };
}

/** False for text that reads as something else, even in two ways. */
export function mayBeTimes(inferred: InferredType): boolean {
  if (inferred.kind !== 'text') return isTemporal(inferred.type);
  return !inferred.ambiguity || 'format' in inferred.ambiguity.style;
}

/** Converts text that is known to fit the type, such as one batch of the column that it was inferred from. */
export function readVector(text: TextVector, inferred: InferredType, rules: TypingRules): Vector {
  if (inferred.kind === 'empty') return new MissingVector(text.length);
  const vector = withoutNaValues(text, rules);
  if (inferred.kind === 'text') return vector;
  const { codes, pool } = vector;
  const read = cellReader(inferred, rules);
  const builder = builderFor(inferred.type, codes.length);
  const cells: (Cell | undefined)[] = pool.distinct ? new Array(pool.size) : [];
  for (const code of codes) {
    let cell = code < 0 ? null : cells[code];
    if (cell === undefined) {
      cell = read(pool.get(code).trim());
      if (pool.distinct) cells[code] = cell;
    }
    builder.push(cell);
  }
  return builder.finish();
}

/** What does not fit is missing: after type inference, that is only blanks and markers. */
function cellReader(inferred: InferredType, { localZone }: TypingRules): (text: string) => Cell {
  if (inferred.kind === 'number') {
    const normalise = numberNormaliser(inferred.style);
    const { type } = inferred;
    const convert = isDecimal(type)
      ? (plain: string) => toDecimal(plain, type)
      : type === 'integer'
        ? integerOf
        : Number;
    return (text) => {
      const plain = normalise(text);
      return plain === undefined ? null : convert(plain);
    };
  }
  if (inferred.kind !== 'time') return (text) => booleanOf(text, true);
  const read = timeReader(inferred.style);
  return (text) => {
    const time = read(text);
    if (time && localZone) return instantOf(time, localZone);
    return time && (inferred.type === 'date' ? dayOf(time.micros) : time.micros);
  };
}

/** Visits the entries that occur until `visit` returns false. A pool may hold more than its vector uses. */
function forEachEntry({ codes, pool }: TextVector, visit: (text: string, code: number) => boolean): void {
  const seen = new Uint8Array(pool.size);
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row] ?? -1;
    if (code < 0 || seen[code]) continue;
    seen[code] = 1;
    if (!visit(pool.get(code), code)) return;
  }
}

export function withoutNaValues(vector: TextVector, rules: TypingRules): TextVector {
  if (rules.naValues.length === 0) return vector;
  const { codes, pool } = vector;
  const isNaValue = naValueTest(rules);
  const missing = new Uint8Array(pool.size);
  forEachEntry(vector, (text, code) => {
    missing[code] = isNaValue(text.trim()) ? 1 : 0;
    return true;
  });
  return new TextVector(
    codes.map((code) => (missing[code] ? -1 : code)),
    pool,
  );
}
