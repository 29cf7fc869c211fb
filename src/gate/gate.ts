// All that we print, log, report or throw goes through here. Data outputs never do.

import { inspect } from 'node:util';
import { type Problem, StagerunError } from '../errors.js';
import { isTemporal } from '../frame/expression/types.js';
import type { Log } from '../log.js';
import { MASK, quoted } from '../messages.js';
import { type SecretKeeper, secrets } from '../secrets.js';
import type { Tables } from '../steps/step.js';
import { groupedBy } from '../yaml/mapping.js';
import { cellTexts } from './cell-texts.js';
import { isNhsNumber } from './nhs-columns.js';
import { RowsAsHeaders } from './row-as-header.js';
import { REASONS, Sensitivity } from './sensitivity.js';
import {
  keepingWordsOf,
  lineWithoutPasswords,
  replaceNhsNumbers,
  valueStriker,
  withoutPasswords,
} from './strike.js';
import { ValueNames } from './value-names.js';

/** How JavaScript turns a date into text. No cell is spelt so. */
const JS_DATE = /\w{3} \w{3} \d\d \d{4}(?: \d\d:\d\d:\d\d GMT[+-]\d{4}(?: \([^)]*\))?)?/g;
/** Python has several spellings of its own, and pandas leaves out midnight. */
const PYTHON_DATE = /\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d[\d:.+Z-]*)?|datetime\.date(?:time)?\([^)]*\)/g;

/** A failures file may have millions, and needs none of them remembered. */
const MAX_ALLOWED = 100_000;
const NO_HEADER =
  '\nthe names are masked, because they look like a row of data: set "header: null" and "names", or else "header: 0"';

/** One serves a whole command, or one call to the library. */
export class Gate implements SecretKeeper {
  readonly headers = new RowsAsHeaders();
  readonly valueNames = new ValueNames();
  private columns = new Sensitivity([]);
  private hadSensitiveColumns = false;
  private hidden: string[] = [];
  /** NHS numbers from columns with `sensitive: false`, on their way into a message or a table. */
  private readonly allowed = new Set<string>();
  private readonly maskedNames = new Map<string, string>();
  private readonly explained = new Set<string>();
  private readonly toExplain = new Map<string, string>();

  /** The gate of the work that is under way. */
  static current(): Gate {
    const keeper = secrets.getStore();
    return keeper instanceof Gate ? keeper : new Gate();
  }

  /** Makes this the current gate of `action`, and passes what that throws. */
  async guard<Result>(action: () => Promise<Result>): Promise<Result> {
    try {
      return await secrets.run(this, action);
    } catch (error) {
      throw this.error(error);
    }
  }

  /** Columns are now those of this stage or file. */
  enter(columns: Sensitivity): void {
    this.hadSensitiveColumns = this.hasSensitiveColumns;
    this.columns = columns;
  }

  hide(secret: string): void {
    const spellings = [secret, encodeURIComponent(secret), JSON.stringify(secret).slice(1, -1)];
    this.hidden = [...this.hidden, ...spellings].filter(Boolean).sort((a, b) => b.length - a.length);
  }

  noteHeader(cells: readonly string[], looksLikeRow: boolean): void {
    this.headers.add(cells, looksLikeRow);
  }

  /** The names in a params file are shown, whatever they look like. */
  exceptNamesIn(json: string): void {
    this.headers.exceptNamesIn(json);
    this.valueNames.exceptNamesIn(json);
  }

  /** Text in our own words. Sensitive values are not looked for, since a count may equal one: put them in by `cell`. */
  text(text: string): string {
    return replaceNhsNumbers(this.withoutSecrets(text), (found) => (this.allowed.has(found) ? found : MASK));
  }

  problem(problem: Problem): Problem {
    const { message, hint, mention, position, missingColumn } = problem;
    return {
      ...problem,
      message: this.text(withoutPasswords(message)),
      ...(hint && { hint: this.text(hint) + (this.headers.strikeFrom(hint) === hint ? '' : NO_HEADER) }),
      ...(mention && { mention: this.name(mention) }),
      ...(missingColumn && {
        missingColumn: { name: this.name(missingColumn.name), table: this.name(missingColumn.table) },
      }),
      ...(position && {
        position: {
          ...position,
          file: this.text(position.file),
          // A star for each character keeps the caret in its place.
          ...(position.sourceLine && {
            sourceLine: this.text(
              replaceNhsNumbers(lineWithoutPasswords(position.sourceLine), ({ length }) =>
                '*'.repeat(length),
              ),
            ),
          }),
        },
      }),
    };
  }

  log(log: Log): Log {
    return {
      debug: (message) => log.debug(this.text(message)),
      info: (message) => log.info(this.text(message)),
      warn: (problem) => log.warn(this.problem(problem)),
      progress: (task, fraction) => log.progress(this.text(task), fraction),
    };
  }

  /** A table's or a column's name. Names that differ still do, since reports use them as keys. */
  name(name: string): string {
    const shown = this.headers.has(name) || this.valueNames.has(name) ? MASK : this.text(name);
    if (shown === name) return name;
    const unique = this.maskedNames.get(name) ?? `${shown}#${this.maskedNames.size + 1}`;
    this.maskedNames.set(name, unique);
    return unique;
  }

  /** Whether a column's values are masked whole. Ask only when about to show some: `explain` then tells why. */
  masks(column: string): boolean {
    return this.noteReason(column, this.reasonFor(column));
  }

  /** Likewise, while loading and transforming: a later step may make a sensitive column out of any other. */
  masksForNow(column: string): boolean {
    return this.masks(column) || this.noteReason(column, this.columns.isAnyDeclared && REASONS.later);
  }

  /** As `masks`, with nothing to explain. */
  isSensitive(column: string): boolean {
    return this.reasonFor(column) !== undefined;
  }

  /** A value, as text and not yet shortened. */
  cell(column: string, text: string): string {
    return this.masks(column) ? MASK : this.valuesOf([column], text);
  }

  /** Text that holds values of these columns, in which those of sensitive columns are masked already. */
  valuesOf(columns: readonly string[], text: string): string {
    const safe = this.withoutSecrets(text);
    if (columns.length > 0 && columns.every((column) => this.isOpen(column))) {
      return replaceNhsNumbers(safe, (found) => {
        if (this.allowed.size < MAX_ALLOWED) this.allowed.add(found);
        return found;
      });
    }
    // As a number, one from Scotland has lost its first zero.
    const shown =
      /^\d{9}$/.test(safe) && isNhsNumber(`0${safe}`) ? MASK : replaceNhsNumbers(safe, () => MASK);
    if (shown !== safe && columns.length === 1) this.noteReason(String(columns), REASONS.some);
    return shown;
  }

  /** Whether a column has `sensitive: false`. */
  isOpen(column: string): boolean {
    return this.columns.declared(column) === false;
  }

  /**
   * Gives a function for text in the words of a user's function or another program, which may quote any cell of these
   * tables. Where the text is known, give it as `within`, so that few values are fetched.
   */
  async foreign(
    tables: Tables,
    { within, forNow }: { readonly within?: string; readonly forNow?: boolean } = {},
  ): Promise<(text: string) => string> {
    const found: Set<string>[] = [];
    let hasDates = false;
    for (const frame of tables.values()) {
      for (const name of frame.names) {
        if (!this.isSensitive(name) && !(forNow && this.columns.isAnyDeclared)) continue;
        // The text goes into a query, which a cluster may log.
        const texts = await cellTexts(frame, name, within && this.withoutSecrets(within));
        if (within !== undefined && valueStriker(texts)(within) !== within) this.masksForNow(name);
        found.push(texts);
        hasDates ||= isTemporal(frame.field(name).type);
      }
    }
    if (found.length === 0) return (text) => text;
    const strike = valueStriker(found.flatMap((texts) => [...texts]));
    // A short value must not break up an NHS number or a secret before that is seen.
    return (text) =>
      strike(
        this.text(text)
          .replace(JS_DATE, MASK)
          .replace(PYTHON_DATE, (date) => (hasDates ? MASK : date)),
      );
  }

  /** For such text where there is no table to look in. `source` is code that is shown with it. */
  withheld(text: string, source = ''): string {
    return this.hasSensitiveColumns ? keepingWordsOf(source, text) : text;
  }

  /** Says why the columns that have just been masked were, once for each. */
  explain(log: Log): void {
    for (const [reason, columns] of groupedBy([...this.toExplain], ([, why]) => [why]))
      log.info(`masked ${quoted(columns.map(([name]) => this.name(name)))}: ${reason}`);
    this.toExplain.clear();
  }

  /** Changes the error itself, which keeps its class. */
  private error(error: unknown): unknown {
    if (!(error instanceof Error)) return error;
    // `console.log(error)` shows the cause, with whatever a user's function put in it.
    const cause = error.cause === undefined ? '' : inspect(error.cause, { depth: null });
    if (this.hasSensitiveColumns || this.text(cause) !== cause) delete error.cause;
    for (const key of ['message', 'stack'] as const) Reflect.set(error, key, this.text(error[key] ?? ''));
    if (!(error instanceof StagerunError)) return error;
    return Object.assign(error, { problems: error.problems.map((problem) => this.problem(problem)) });
  }

  private get hasSensitiveColumns(): boolean {
    return this.hadSensitiveColumns || this.columns.coversAny;
  }

  private reasonFor(column: string): string | undefined {
    // With no header, a column that is declared sensitive is there under another name.
    const isNameless = this.columns.isAnyDeclared && this.headers.has(column);
    return this.columns.reasonFor(column) ?? (isNameless ? REASONS.nameless : undefined);
  }

  private noteReason(column: string, reason: string | false | undefined): boolean {
    if (!reason) return false;
    if (!this.explained.has(column)) this.toExplain.set(column, reason);
    this.explained.add(column);
    return true;
  }

  private withoutSecrets(text: string): string {
    const safe = this.hidden.reduce((rest, secret) => rest.replaceAll(secret, MASK), text);
    return this.headers.strikeFrom(this.valueNames.strikeFrom(safe));
  }
}
