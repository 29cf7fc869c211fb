// A check is declared once, and is then both a step and a key of a schema.

import { configurationError, restated } from '../../errors.js';
import { parseCondition } from '../../frame/expression/syntax/parse.js';
import type { Expression } from '../../frame/expression/tree.js';
import { checkOptions } from '../../yaml/check-options.js';
import { type Mapping, without } from '../../yaml/mapping.js';
import {
  anything,
  either,
  list,
  mapping,
  type Options,
  object,
  openObject,
  optional,
  text,
  type ValuesOf,
} from '../../yaml/option.js';
import { plainOf } from '../../yaml/written-value.js';
import { nameOrSelector, parseColumnList } from '../column-list.js';
import { columnName, toNames } from '../column-names.js';
import type { PlanContext, StepDeclaration } from '../step.js';
import { checkStep, type PreparedCheck } from './check-tasks.js';
import { groupby } from './groupby-option.js';
import { type Dimension, type Policy, policyOf, policyOptions } from './policy.js';
import type { CheckBody } from './subject.js';
import type { Validation } from './validation.js';

interface CheckProperties {
  readonly dimension: Dimension;
  /** Whether it takes `column` or `columns`. `optional` means every column by default. */
  readonly columns: 'required' | 'optional' | 'none';
  /** Whether its columns are sensitive unless `sensitive: false` says otherwise. */
  readonly masksValues?: boolean;
  /** Set where a row's verdict depends on other rows, or there is one verdict for the table. */
  readonly comparesRows?: boolean;
  /** Set on a check of a whole table that takes `groupby`, and then gives a verdict on each group. */
  readonly takesGroups?: boolean;
  /** An option of its own that names its columns, in place of `column` or `columns`. */
  readonly keyOption?: string;
  /** The option that a bare value stands for in a schema, as in `greater_than: 0`. */
  readonly shorthand?: string;
}

export interface Check extends Validation, CheckProperties {
  /** As `prepare`, for a schema. `column` and `columns` may be left out. */
  prepareWithin(options: Mapping, outer: Policy | undefined, context: PlanContext): Promise<PreparedCheck>;
}

interface Declaration<Declared extends Options> extends StepDeclaration, CheckProperties {
  /** Without those that every check takes. */
  readonly options: Declared;
  readonly example: NoInfer<ValuesOf<Declared>> & Mapping;
  /** Gets its own options only, with any others if it `takesOtherOptions`. Files are declared with `dependOn` here. */
  prepare(options: ValuesOf<Declared> & Mapping, context: PlanContext): CheckBody | Promise<CheckBody>;
}

const sharedOptions = {
  name: optional(text, 'Its name in every report, and its key in the metrics.'),
  when: optional(text, 'An expression that selects the rows to check, such as d => d.age >= 18.'),
  ...policyOptions,
};

const columnOptions = {
  column: optional(columnName, 'The column to check.'),
  columns: optional(
    either(list(nameOrSelector, { minItems: 1 }), mapping(anything)),
    'The columns to check, if there are several: names or selectors.',
  ),
};

const commonOptions = { ...columnOptions, ...sharedOptions };
const commonShape = object({ ...commonOptions, groupby });

export function declareCheck<Declared extends Options>(declaration: Declaration<Declared>): Check {
  const common = {
    ...(declaration.columns === 'none' ? sharedOptions : commonOptions),
    ...(declaration.takesGroups && { groupby }),
  };
  const options = { ...common, ...declaration.options };
  const whole = (declaration.takesOtherOptions ? openObject : object)(options);
  const own = openObject(declaration.options);

  async function prepareWithin(given: Mapping, outer: Policy | undefined, context: PlanContext) {
    checkOptions(whole, given);
    const ownOptions = without(given, Object.keys(without(common, Object.keys(declaration.options))));
    const shared = checkOptions(commonShape, without(given, Object.keys(ownOptions)));
    if (shared.column !== undefined && shared.columns !== undefined)
      throw configurationError('"column" and "columns" are both given', { hint: 'keep one', at: ['column'] });
    const policy = policyOf(shared, outer);
    const named = shared.columns ?? shared.column;
    const { keyOption } = declaration;
    const hasKey = keyOption !== undefined && ownOptions[keyOption] !== undefined;
    if (hasKey && named !== undefined) {
      const other = shared.column === undefined ? 'columns' : 'column';
      throw configurationError(`"${keyOption}" and "${other}" are both given`, {
        hint: 'keep one',
        at: [other],
      });
    }
    const listed = named === undefined ? undefined : parseColumnList(named);
    return {
      id: declaration.id,
      name: shared.name ?? nameIn(ownOptions),
      takesColumns: declaration.columns !== 'none' && !hasKey,
      groupby: [...new Set(toNames(shared.groupby))],
      columns: listed && [...new Set(listed.names)],
      selection: listed?.hasSelectors ? listed : undefined,
      dimension: policy.dimension ?? declaration.dimension,
      policy: { ...policy, sensitive: policy.sensitive ?? declaration.masksValues },
      when: shared.when === undefined ? undefined : expressionAt(shared.when, 'when'),
      body: await declaration.prepare(checkOptions(own, ownOptions), context),
    };
  }

  return {
    ...declaration,
    options,
    prepareWithin,
    async prepare(given, context) {
      const prepared = await prepareWithin(given, undefined, context);
      if (declaration.columns === 'required' && prepared.takesColumns && prepared.columns === undefined)
        throw configurationError('missing option "column"', {
          hint: 'add "column", or "columns" for several',
          at: [],
        });
      return checkStep(prepared);
    },
  };
}

/** A user's function may take a `name` of any type. Only text names the check too. */
function nameIn({ name }: Mapping): string | undefined {
  return typeof plainOf(name) === 'string' && String(name).trim() !== '' ? String(name) : undefined;
}

/** Parses the condition that an option holds. */
export function expressionAt(source: string, option: string, parse = parseCondition): Expression {
  try {
    return parse(source);
  } catch (error) {
    throw restated(error, (problem) => ({ at: [option], ...problem }));
  }
}
