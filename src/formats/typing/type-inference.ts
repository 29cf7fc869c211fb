// Infers the type of a column of text from all of its values.

import { toDecimal } from '../../frame/expression/decimal.js';
import type { ParsedTime } from '../../frame/expression/time.js';
import {
  type ColumnType,
  type Field,
  isDecimal,
  isNumeric,
  isTemporal,
} from '../../frame/expression/types.js';
import { instantOf } from '../../frame/expression/zoned.js';
import type { TextVector } from '../../frame/table/vector.js';
import { integerOf, type NumberStyle, numberNormaliser, numberStyles, Trait, traitsOf } from './numbers.js';
import { DEFAULT_CONVENTION, type TypingRules } from './rules.js';
import { hasShortYear, type TimeReader, type TimeStyle, timeReader, timeStyles } from './times.js';
import { TrailingZeros } from './zeros.js';

/** How to read a column, as plain data. */
export type InferredType =
  | { readonly kind: 'empty' | 'boolean'; readonly type: ColumnType }
  | {
      readonly kind: 'number';
      readonly type: ColumnType;
      readonly style: NumberStyle;
      /** Set where some values end in zeros that others lack, as codes do. */
      readonly dropsZeros?: true;
      readonly fixedDecimals?: number;
    }
  | {
      readonly kind: 'time';
      readonly type: ColumnType;
      readonly style: TimeStyle;
      /** Set for dates in ISO's spelling that no option asked for. Their text can be made again. */
      readonly isUnaskedIso?: true;
    }
  | InferredText;

export interface InferredText {
  readonly kind: 'text';
  readonly type: 'string';
  readonly ambiguity?: Ambiguity;
}

/** Why a column stays text although each value could be read. Absent if some value is simply of another type. */
export type Ambiguity =
  | {
      readonly about: 'codes' | 'exponents' | 'shortened' | 'digits' | 'separator';
      readonly style: NumberStyle;
    }
  | { readonly about: 'clocks'; readonly style: TimeStyle; readonly zone: string }
  | { readonly about: 'order' | 'century' | 'zones' | 'precision'; readonly style: TimeStyle };

interface NumberCandidate {
  readonly style: NumberStyle;
  readonly normalise: (text: string) => string | undefined;
  traits: number;
  readonly zeros: TrailingZeros;
}

interface TimeCandidate {
  readonly style: TimeStyle;
  readonly read: TimeReader;
  readonly types: Set<ParsedTime['type']>;
  /** Whether the clocks of `localZone` skip or repeat one of the times. That must not rule the style out. */
  hasClockChange?: boolean;
}

export function inferredField(name: string, inferred: InferredType): Field {
  const fixedDecimals = inferred.kind === 'number' && inferred.fixedDecimals;
  const isText = inferred.kind === 'time' && inferred.isUnaskedIso;
  return {
    name,
    type: inferred.type,
    ...(fixedDecimals && { fixedDecimals }),
    ...(isText && { inPandas: 'text' }),
  };
}

export function booleanOf(text: string, isWanted = false): boolean | null {
  const pattern = isWanted ? /^(?:true|false|[01](?:\.0)?)$/i : /^(?:[Tt]rue|[Ff]alse|TRUE|FALSE)$/;
  return pattern.test(text) ? /^[t1]/i.test(text) : null;
}

/** Whether trimmed text is one of `na_values`. `-999` also stands for `-999.0`, unless the column is to be text. */
export function naValueTest({
  naValues,
  wanted,
}: Pick<TypingRules, 'naValues' | 'wanted'>): (text: string) => boolean {
  if (naValues.length === 0) return () => false;
  const values = new Set(naValues);
  const unpadded = (text: string) => (/^-?\d+[.,]\d{1,20}$/.test(text) ? text.replace(/[.,]?0*$/, '') : text);
  return (text) => values.has(text) || (wanted !== 'string' && values.has(unpadded(text)));
}

/**
 * Keeps the number and date styles that fit every value so far. Order and repeats do not matter, so it can be fed a
 * stream, or the distinct values alone.
 */
export class TypeInference {
  private numbers: NumberCandidate[] = [];
  private times: TimeCandidate[] = [];
  private booleans: boolean;
  private hasValue = false;
  private hasMarker = false;
  private timesDisagree = false;
  private hasFinerTime = false;
  private readonly isNaValue: (text: string) => boolean;

  constructor(private readonly rules: TypingRules) {
    const { wanted } = rules;
    this.isNaValue = naValueTest(rules);
    this.booleans = wanted === undefined || wanted === 'boolean';
    if (wanted === undefined || (wanted !== 'time' && isNumeric(wanted))) {
      this.numbers = numberStyles(rules).map((style) => ({
        style,
        normalise: numberNormaliser(style),
        traits: 0,
        zeros: new TrailingZeros(),
      }));
    }
    if (wanted === undefined || wanted === 'time' || isTemporal(wanted)) {
      const styles = timeStyles(rules, wanted !== undefined);
      this.times = styles.map((style) => ({ style, read: timeReader(style), types: new Set() }));
    }
  }

  /** True once the column is text whatever follows. */
  get isText(): boolean {
    return this.hasValue && !this.booleans && this.numbers.length === 0 && this.times.length === 0;
  }

  add(cell: string): void {
    const text = cell.trim();
    if (text === '' || this.isNaValue(text)) return;
    if (this.rules.markers.includes(text)) {
      this.hasMarker = true;
      return;
    }
    this.hasValue = true;
    this.booleans &&= booleanOf(text, this.rules.wanted === 'boolean') !== null;
    if (this.numbers.length > 0) this.addNumber(text);
    if (this.times.length > 0) this.addTime(text);
  }

  /** Adds the values, and tells whether it now knows more. */
  isChangedBy(texts: TextVector): boolean {
    const state = () => JSON.stringify(this, (_, value) => (value instanceof Set ? [...value] : value));
    const before = state();
    for (let row = 0; row < texts.length && !this.isText; row++) this.add(texts.get(row) ?? '');
    return state() !== before;
  }

  result(): InferredType {
    const { wanted, dateFormat } = this.rules;
    if (wanted === 'string') return asText();
    if (!this.hasValue) {
      if (wanted === undefined && this.hasMarker) return asText();
      return { kind: 'empty', type: wanted === 'time' ? 'datetime' : (wanted ?? 'empty') };
    }
    if (this.booleans) return { kind: 'boolean', type: 'boolean' };
    const [time] = this.times;
    const [number] = this.numbers;
    if (time && (!number || time.style.format === dateFormat)) return this.timeResult(time);
    return number ? this.numberResult(number) : asText();
  }

  private addNumber(text: string): void {
    const { wanted } = this.rules;
    let [previous, traits] = ['', 0];
    this.numbers = this.numbers.filter((candidate) => {
      const plain = candidate.normalise(text);
      if (plain === undefined || (wanted === 'integer' && integerOf(plain) === null)) return false;
      if (plain !== previous) [previous, traits] = [plain, traitsOf(plain)];
      candidate.traits |= traits;
      candidate.zeros.add(plain);
      if (wanted && isDecimal(wanted) && toDecimal(plain, wanted) === null)
        candidate.traits |= Trait.beyondDecimal;
      return true;
    });
  }

  private addTime(text: string): void {
    // Spares a column of words from having every layout's pattern compiled.
    if (!/\d/.test(text))
      this.times = this.times.filter(({ style }) => style.format === this.rules.dateFormat);
    const { localZone } = this.rules;
    let first: ParsedTime | undefined;
    this.times = this.times.filter((candidate) => {
      const { read, types } = candidate;
      const time = read(text);
      if (!time) return false;
      first ??= time;
      this.timesDisagree ||= time.micros !== first.micros;
      this.hasFinerTime ||= time.isTruncated === true;
      if (localZone && instantOf(time, localZone) === null) candidate.hasClockChange = true;
      types.add(time.type);
      return true;
    });
  }

  private numberResult(plainest: NumberCandidate): InferredType {
    const { wanted, convention = DEFAULT_CONVENTION, decimal, thousands } = this.rules;
    const { decimal: decimalMark } = plainest.style;
    // The decimal mark of the plainest style could also be a thousands separator.
    const grouped = this.numbers.find(({ style }) => style.thousands === decimalMark);
    let chosen = plainest;
    if (grouped && plainest.traits & Trait.fraction && decimal === undefined && thousands === undefined) {
      const meaning = decimalMark === ',' ? convention.comma : convention.point;
      if (meaning === 'ambiguous') return asText({ about: 'separator', style: plainest.style });
      if (meaning === 'thousands') chosen = grouped;
    }
    const { style, traits, zeros } = chosen;
    const has = (trait: number) => (traits & trait) !== 0;
    if (wanted && wanted !== 'time')
      return { kind: 'number', type: has(Trait.beyondDecimal) ? 'float' : wanted, style };
    if (style.decimal === ',' && convention.decimalComma === 'refuse' && !decimal)
      return asText({ about: 'separator', style });
    const isFloat = has(Trait.fraction | Trait.shortened);
    // Such as the address 192.168.100.200.
    if (style.thousands === '.' && !isFloat && convention.point === 'decimal' && !decimal && !thousands) {
      return asText({ about: 'separator', style });
    }
    // Digits in groups of three, with nothing else, are as likely a telephone or reference number.
    const isSpaced = style.thousands === ' ' && thousands === undefined && !isFloat && has(Trait.long);
    if (
      has(Trait.leadingZero | Trait.telephone) ||
      (has(Trait.trailingPoint) && !has(Trait.negative)) ||
      isSpaced ||
      (has(Trait.plus) && !isFloat && !has(Trait.negative))
    ) {
      return asText({ about: 'codes', style });
    }
    if (has(Trait.bareExponent) && !isFloat) return asText({ about: 'exponents', style });
    if (has(Trait.shortened) && !has(Trait.fraction)) return asText({ about: 'shortened', style });
    if (has(isFloat ? Trait.inexact : Trait.beyond64Bits))
      return asText({ about: isFloat ? 'digits' : 'codes', style });
    return {
      kind: 'number',
      type: isFloat ? 'float' : 'integer',
      style,
      ...(zeros.areUneven && { dropsZeros: true }),
      ...(zeros.areAligned && zeros.padded > 0 && { fixedDecimals: zeros.padded }),
    };
  }

  private timeResult({ style, types, hasClockChange }: TimeCandidate): InferredType {
    const { wanted, localZone } = this.rules;
    if (hasShortYear(style)) return asText({ about: 'century', style });
    if (style.layout && this.times.length > 1 && this.timesDisagree) return asText({ about: 'order', style });
    if (style.format === 'iso' && this.rules.dateFormat && this.timesDisagree) return asText();
    if (this.hasFinerTime && !this.rules.truncatesTimes) return asText({ about: 'precision', style });
    if (localZone && hasClockChange) return asText({ about: 'clocks', style, zone: localZone });
    if (types.has('instant') && types.size > 1 && !localZone) return asText({ about: 'zones', style });
    if (types.has('instant')) return { kind: 'time', type: 'instant', style };
    const own = types.has('datetime') ? 'datetime' : 'date';
    if (own === 'date' && wanted === undefined && style.format === 'iso')
      return { kind: 'time', type: own, style, isUnaskedIso: true };
    return { kind: 'time', type: wanted === 'datetime' || wanted === 'instant' ? wanted : own, style };
  }
}

function asText(ambiguity?: Ambiguity): InferredText {
  return { kind: 'text', type: 'string', ambiguity };
}
