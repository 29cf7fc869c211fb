import { configurationError } from '../errors.js';
import { fitArguments, resolverFor, typedColumn } from './expression/resolve.js';
import { WHOLE_GROUP } from './expression/row-frame.js';
import { aggregateFunctions, isAggregateFunction, windowFunctions } from './expression/signatures.js';
import type { Expression, Summary, Typed } from './expression/tree.js';
import { HIDDEN } from './expression/type-errors.js';
import { type Field, fullType, isSameType } from './expression/types.js';
import { unitOf } from './expression/units.js';
import { lineageOver } from './lineage.js';
import type { Relation, RelationOf } from './relation.js';

export type Named<Value> = readonly [name: string, value: Value];

/** A field of the input is passed on as it is. */
export function project(input: Relation, columns: readonly (Field | Named<Typed>)[]): Relation {
  const lineageOf = lineageOver(input.fields);
  const computedField = ([name, value]: Named<Typed>): Field =>
    value.kind === 'column' && value.field?.name === value.name
      ? fieldOf(name, value)
      : { ...fieldOf(name, value), ...lineageOf([value]), unit: unitOf(value) };
  return {
    kind: 'project',
    input,
    values: columns.map((each) => ('name' in each ? typedColumn(each) : each[1])),
    fields: columns.map((each) => ('name' in each ? each : computedField(each))),
  };
}

function fieldOf(name: string, value: Pick<Typed, 'type' | 'parameters' | 'field'>): Field {
  const { field } = value;
  if (field?.name === name && isSameType(field, value)) return field;
  if (!field) return { name, ...fullType(value) };
  const { parameters: _, ...rest } = field;
  if (field.name === name) return { ...rest, ...fullType(value) };
  return { ...rest, name, ...fullType(value), formerNames: [...(field.formerNames ?? []), field.name] };
}

interface Rows {
  readonly field: (name: string) => Field;
  readonly groups: readonly Named<Typed>[];
  readonly ties: readonly Typed[];
}

/** Types expressions over the rows of a relation, adding a window to it for each summary that they hold. */
export class Lowering {
  readonly resolve: (expression: Expression) => Typed;

  constructor(
    public relation: Relation,
    private readonly rows: Rows,
  ) {
    this.resolve = resolverFor({ field: rows.field, summarise: (summary) => this.addWindow(summary) });
  }

  /** One row for each group: its keys, then `values`. */
  aggregate(values: readonly Named<Expression>[]): Relation {
    const keys = this.rows.groups.map(([name, key]) => fieldOf(name, key));
    const fields = [...keys];
    const summaries: RelationOf<'aggregate'>['summaries'][number][] = [];
    const resolve = resolverFor({
      field: (name) => keys.find((key) => key.name === name) ?? this.rejectRowValue(name),
      resolveArgument: this.resolve,
      summarise: ({ name, args: given, over }) => {
        if (!isAggregateFunction(name) || over) {
          throw configurationError('a window function has a value for each row, not for each group', {
            hint: 'compute it in a derive step first',
          });
        }
        const { args, ...result } = fitArguments(aggregateFunctions[name], given.map(this.resolve));
        const field = {
          ...fieldOf(`${HIDDEN}summary ${summaries.length}`, result),
          ...lineageOver(this.relation.fields)(args, name),
        };
        summaries.push({ name, args });
        fields.push(field);
        return { ...typedColumn(field), field: result.field };
      },
    });
    const results = values.map(([name, value]): Named<Typed> => [name, resolve(value)]);
    const groups = this.rows.groups.map(([, key]) => key);
    return project({ kind: 'aggregate', input: this.relation, keys: groups, summaries, fields }, [
      ...keys,
      ...results,
    ]);
  }

  private rejectRowValue(name: string): never {
    this.rows.field(name);
    throw configurationError(`column "${name}" has a value for each row, not for each group`, {
      mention: name,
      hint: 'summarise it, as in op.sum(…), op.max(…) or op.some(…), or add it to the groupby keys',
    });
  }

  private addWindow(summary: Summary): Typed {
    const { ties, groups } = this.rows;
    const isRank = summary.name === 'rank' || summary.name === 'max_rank' || summary.name === 'dense_rank';
    const name = isRank && ties.length === 0 ? 'row_number' : summary.name;
    const signature = isAggregateFunction(name) ? aggregateFunctions[name] : windowFunctions[name];
    const { args, ...result } = fitArguments(signature, summary.args.map(this.resolve));
    const partition = summary.over?.map(this.resolve) ?? groups.map(([, key]) => key);
    const input = this.relation;
    const field = {
      ...fieldOf(`${HIDDEN}window ${input.fields.length}`, result),
      ...lineageOver(input.fields)(args, name),
    };
    this.relation = {
      kind: 'window',
      input,
      name,
      args,
      partition,
      ties: isRank ? ties : [],
      frame: summary.frame ?? WHOLE_GROUP,
      fields: [...input.fields, field],
    };
    return { ...typedColumn(field), field: result.field };
  }
}
