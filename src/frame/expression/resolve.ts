import { castCell, hasLeadingZero } from './cast.js';
import { mergedCategorical, type Order, orderOf } from './categories.js';
import { besideDecimals, callOnDecimals, namedType, summaryOfDecimals } from './decimal-calls.js';
import { warnOfFloatEquality } from './float-equality.js';
import { type Parameter, type Signature, scalarFunctions } from './signatures.js';
import { decimalOrFloat, mayBeLong, withAllDigits } from './too-many-digits.js';
import { bisecting, call, type Expression, type Literal, literal, type Summary, type Typed } from './tree.js';
import { mismatchedTypes, rejectMixedZones, unparsedError, wrongType } from './type-errors.js';
import {
  type ColumnType,
  commonParameters,
  commonType,
  type Field,
  type FullType,
  fullType,
  isDecimal,
  isNested,
  isNumeric,
  isSameType,
  isTemporal,
  zoneOf,
} from './types.js';
import { whileTyping } from './written.js';
import { localTime, zonedCall, zonedCast } from './zoned.js';

const SHARING_A_TYPE: readonly Parameter[] = ['number', 'same', 'ordered', 'time'];
const EXTREMES: readonly Summary['name'][] = ['min', 'max', 'rolling_min', 'rolling_max'];

/** What the names in an expression mean. */
interface Scope {
  /** Throws for a column that does not exist. */
  field(name: string): Field;
  /** Has a summary computed, and gives the column that will hold it. */
  summarise(summary: Summary): Typed;
  /** Types the argument of a summary, where that has other columns than the summary's result. */
  resolveArgument?(expression: Expression): Typed;
}

/** Makes a function that types expressions, casts their arguments to fit, and throws where none can. */
export function resolverFor(scope: Scope): (expression: Expression) => Typed {
  const resolved = new Map<Expression, Typed>();

  function resolve(expression: Expression): Typed {
    if (expression.kind === 'literal') return expression;
    const known = resolved.get(expression);
    if (known) return known;
    const typed = whileTyping(expression, () => resolveUncached(expression));
    resolved.set(expression, typed).set(typed, typed);
    return typed;
  }

  function resolveUncached(expression: Exclude<Expression, Literal>): Typed {
    switch (expression.kind) {
      case 'column':
        return typedColumn(scope.field(expression.name));
      case 'cast':
        return castTo(
          resolve(expression.args[0]),
          expression.parameters ? expression : expression.type,
          expression.strict,
        );
      case 'summary': {
        const isExtreme = EXTREMES.includes(expression.name);
        const args = expression.args.map(scope.resolveArgument ?? resolve);
        if (expression.name === 'list')
          return scope.summarise({ ...expression, args: args.map(forJavaScript) });
        const order = isExtreme && orderOf(args);
        return order
          ? categoryAt(order, { ...expression, args: args.map(order.rankOf) })
          : summaryOfDecimals(expression, args, scope.summarise);
      }
      case 'byType':
        return resolve(expression.expand(...expression.args.map(resolve)));
      case 'call': {
        const { name } = expression;
        const args = besideDecimals(name, expression.args.map(resolve), resolve);
        warnOfFloatEquality(expression, args);
        const order = scalarFunctions[name].takes.includes('ordered') && orderOf(args);
        if (order) {
          const ofRanks = { ...expression, args: args.map(order.rankOf) };
          return scalarFunctions[name].gives === 'same' ? categoryAt(order, ofRanks) : resolve(ofRanks);
        }
        if (name === 'script')
          return { kind: 'call', name, ...fitArguments(scalarFunctions[name], args.map(forJavaScript)) };
        if (name === 'choose') return choice(args);
        const exact = callOnDecimals(name, args, resolve);
        if (exact) return exact;
        const zoned = zonedCall(name, args);
        return zoned ? resolve(zoned) : { kind: 'call', name, ...fitArguments(scalarFunctions[name], args) };
      }
    }
  }

  /** An engine chooses only among literals. Other values take a test for each halving of their number. */
  function choice(given: readonly Typed[]): Typed {
    const fitted = fitArguments(scalarFunctions.choose, given);
    const [index = null, otherwise = null, ...choices] = fitted.args;
    if (choices.every(({ kind }) => kind === 'literal')) return { kind: 'call', name: 'choose', ...fitted };
    const leaf = (at: number) => choices[at] ?? literal(null);
    const chosen = bisecting(0, choices.length, leaf, (middle) => call('less', index, middle));
    return resolve(call('if', call('is_missing', index), otherwise, chosen));
  }

  function categoryAt(order: Order, rank: Expression): Typed {
    return { ...resolve(order.categoryAt(rank)), field: order.field };
  }

  return resolve;
}

/** Lists and structs hold a decimal as a float, which must not lose a digit unnoticed. */
function forJavaScript(value: Typed): Typed {
  return mayBeLong(value.type) ? castTo(value, 'float', true) : value;
}

export function typedColumn(field: Field): Typed {
  return { kind: 'column', name: field.name, ...fullType(field), field };
}

/** Casts arguments to a signature, and gives the type of the result. */
export function fitArguments(
  signature: Signature,
  given: readonly Typed[],
): Pick<Typed, 'type' | 'parameters' | 'field'> & { args: Typed[] } {
  const { takes, rest = 'any', gives } = signature;
  const fitted = given.map((argument, index) => fitArgument(argument, takes[index] ?? rest));
  if (gives === 'named') return { args: fitted, type: namedType(fitted), field: undefined };
  const isShared = (_: Typed, index: number): boolean => SHARING_A_TYPE.includes(takes[index] ?? rest);
  const shared = fitted.filter(isShared);
  if (shared.length === 0 && gives !== 'same') return { args: fitted, type: gives, field: undefined };
  // Where the values themselves are passed on, rounding one would change it silently.
  const passesValuesOn = gives === 'same' && !takes.includes('number') && !takes.includes('time');
  const type = sharedType(shared, passesValuesOn);
  // A local time that the clocks skip must not make a comparison missing.
  const isReadAsLocal = (argument: Typed): boolean =>
    zoneOf(type) !== undefined && argument.type === 'datetime';
  const args = fitted.map((argument, index) =>
    isShared(argument, index) ? castTo(argument, type, passesValuesOn || isReadAsLocal(argument)) : argument,
  );
  if (gives !== 'same') return { args, type: gives, field: undefined };
  if (given.some((argument, index) => argument.type === 'unknown' && isShared(argument, index)))
    return { args, type: 'unknown', field: undefined };
  const unparsed = passesValuesOn ? shared.find((argument) => argument.field?.unparsed)?.field : undefined;
  return { args, ...type, field: unparsed ?? (passesValuesOn ? mergedCategorical(shared) : undefined) };
}

/** The type in which values can be compared or merged. A literal in quotes may stand for a number or a date. */
export function sharedType(values: readonly Typed[], keepUnknown = true): FullType {
  const type = decimalOrFloat(values, sharedTypeName(values, keepUnknown));
  return fullType({ type, parameters: commonParameters(type, values) });
}

function sharedTypeName(values: readonly Typed[], keepUnknown: boolean): ColumnType {
  const isQuoted = (value: Typed): boolean => value.kind === 'literal' && value.type === 'string';
  const known = values.filter((value) => keepUnknown || value.type !== 'unknown');
  rejectMixedZones(values.map(({ field }) => field));
  let type: ColumnType = 'empty';
  let example: Typed | undefined;
  for (const value of [...known.filter((value) => !isQuoted(value)), ...known.filter(isQuoted)]) {
    const common: ColumnType | undefined = commonType(type, value.type) ?? typeWithQuoted(type, value);
    if (common === undefined) throw mismatchedTypes(example ?? value, value);
    if (type === 'empty') example = value;
    type = common;
  }
  if (known.length === values.length) return type;
  return type === 'empty' ? 'unknown' : isNumeric(type) ? 'float' : type === 'date' ? 'datetime' : type;
}

function typeWithQuoted(type: ColumnType, value: Typed): ColumnType | undefined {
  if (value.kind !== 'literal' || value.type !== 'string' || isNested(type)) return undefined;
  if (isNumeric(type) && hasLeadingZero(String(value.value))) return undefined;
  const wider = isNumeric(type) ? 'float' : isTemporal(type) ? 'datetime' : type;
  return [type, wider].find((candidate) => castCell(value.value, 'string', candidate) !== null);
}

export function fitArgument(value: Typed, parameter: Parameter): Typed {
  const { type } = value;
  const fitsAll = type === 'empty' || type === 'unknown';
  switch (parameter) {
    case 'any':
    case 'same':
      return value;
    case 'constant':
      if (value.kind !== 'literal') throw new Error('an argument must be a literal');
      return value;
    case 'ordered': {
      // As text, 10 would come before 9, and 31/01 after 01/02.
      const error = isNested(type) ? wrongType(value, 'float') : unparsedError(value.field);
      if (error) throw error;
      return value;
    }
    case 'number':
      if (type === 'boolean' || type === 'empty') return castTo(value, 'integer');
      return isNumeric(type) ? value : fitArgument(value, 'float');
    case 'time':
      if (type === 'empty') return castTo(value, 'date');
      return isTemporal(type) ? value : fitArgument(value, 'datetime');
    case 'float':
    case 'integer':
      if (!isNumeric(type) && type !== 'boolean' && !fitsAll) throw wrongType(value, 'float');
      return castTo(value, parameter, parameter === 'integer');
    case 'datetime':
      return localTime(value) ?? fitArgument(value, 'utc');
    case 'utc':
      if (!isTemporal(type) && !fitsAll && !typeWithQuoted('date', value)) throw wrongType(value, 'datetime');
      return castTo(value, 'datetime');
    case 'string':
      return castTo(value, 'string');
    case 'boolean':
      if (type !== 'boolean' && !fitsAll) throw wrongType(value, 'boolean');
      return castTo(value, 'boolean');
  }
}

/** A value whose type only the rows can tell is always cast strictly: nothing else would notice its loss. */
export function castTo(value: Typed, to: ColumnType | FullType, strict = false): Typed {
  const target = fullType(to);
  const { type } = target;
  // A type's name alone asks for no other parameters than the value has.
  if (typeof to === 'string' ? value.type === to : isSameType(value, to)) return value;
  if (value.type === 'empty') return { kind: 'literal', value: null, ...target };
  const zoned = zonedCast(value, target, strict);
  if (zoned) return zoned;
  if (value.kind === 'literal' && type !== 'unknown') {
    const converted = castCell(value.value, value.type, type);
    if (strict && converted === null && value.value !== null) throw wrongType(value, type);
    return { ...value, value: converted, type, parameters: target.parameters };
  }
  if (strict && isNumeric(value.type) && (isDecimal(type) || (isDecimal(value.type) && type === 'float')))
    return withAllDigits(value, type);
  return { kind: 'cast', args: [value], ...target, strict: strict || value.type === 'unknown' };
}
