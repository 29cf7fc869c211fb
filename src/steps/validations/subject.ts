import type { Problem } from '../../errors.js';
import { column, type Expression } from '../../frame/expression/tree.js';
import type { Field } from '../../frame/expression/types.js';
import type { Frame } from '../../frame/frame.js';
import type { RunContext, TraceContext } from '../step.js';
import type { Rule } from './rule.js';

/** The table and columns that a check runs on. */
export interface Subject extends Pick<TraceContext, 'table'> {
  /** All the rows, with no groups. Use `names` for its columns: it may hold working ones. */
  readonly frame: Frame;
  readonly names: readonly string[];
  /** Those that `column` or `columns` gave, all known to exist. If they are optional and absent, all of `names`. */
  readonly columns: readonly string[];
  /** The runner applies `when`. A rule that compares rows must also add these keys to each `over`. */
  readonly scope: readonly Expression[];
  /** Of a check that `takesGroups`. The runner applies it to `measures`, and the check to all else. */
  readonly groupby: readonly string[];
  /** The rows that `when` selects, for a verdict that is worked out from rows. */
  readonly selected: Frame;
  /** The tables that the step applies to, this one among them. */
  readonly selectedKeys: readonly string[];
}

export interface ColumnSubject extends Subject {
  readonly field: Field;
  /** The column itself. */
  readonly value: Expression;
}

type Rules = Rule | readonly Rule[];

/** A check with its options. */
export interface CheckBody<Of = Subject> {
  /** Keys of other tables that it reads. */
  readonly otherTables?: readonly string[];
  /** Columns that its own options name. They must exist, and are sensitive if the check is. */
  readonly columns?: readonly string[];
  /** Set where `rulesFromRows` may read any column. */
  readonly readsEveryColumn?: boolean;
  /** Set where its values are kept even if they pass. `only` if it cannot fail, and so counts in no score. */
  readonly records?: 'only' | 'also';
  /** Set by `eachColumn`. */
  readonly isPerColumn?: boolean;
  /** What is allowed, but is probably a typo, in a table with these columns. */
  warnings?(names: readonly string[], table: string): readonly Problem[];
  /** Touches no row, and so is also the trace, where types may be `unknown`. Throws for a mistake. */
  rules?(subject: Of): Rules;
  /** For a check that must first read rows or a file. In a run it takes the place of `rules`. */
  rulesFromRows?(subject: Of, context: RunContext): Promise<Rules>;
}

/** The usual check: the same rules for each column by itself. */
export function eachColumn(body: CheckBody<ColumnSubject> | ((subject: ColumnSubject) => Rules)): CheckBody {
  const { rules, rulesFromRows, ...rest }: CheckBody<ColumnSubject> =
    typeof body === 'function' ? { rules: body } : body;
  const narrow = (subject: Subject): ColumnSubject => {
    const [name = ''] = subject.columns;
    return { field: subject.frame.field(name), value: column(name), ...subject };
  };
  return {
    ...rest,
    isPerColumn: true,
    rules: rules && ((subject) => rules(narrow(subject))),
    rulesFromRows: rulesFromRows && ((subject, context) => rulesFromRows(narrow(subject), context)),
  };
}
