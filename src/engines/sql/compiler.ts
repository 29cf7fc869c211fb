import type { Typed } from '../../frame/expression/tree.js';
import type { Field } from '../../frame/expression/types.js';
import type { Relation, RelationOf } from '../../frame/relation.js';
import { aggregate } from './aggregates.js';
import type { CompileContext } from './compile-context.js';
import { NotSql } from './dialect.js';
import { withValues } from './expressions.js';
import { filter } from './filter.js';
import { join } from './joins.js';
import { asKeys } from './keys.js';
import { computeInMemory, withValuesInMemory } from './memory-fallback.js';
import { columnIn, type Query } from './query.js';
import type { Session } from './session.js';
import { slice } from './slices.js';
import { window } from './windows.js';

/** Turns relations into queries. It runs the statements that a query depends on, such as those for its summaries. */
export class Compiler implements CompileContext {
  private readonly compiled = new WeakMap<Relation, Promise<Query>>();

  constructor(readonly session: Session) {}

  compile(relation: Relation): Promise<Query> {
    const query =
      this.compiled.get(relation) ??
      this.compileUncached(relation)
        .catch((error: unknown) => {
          if (!(error instanceof NotSql)) throw error;
          return computeInMemory(this, relation, error.message);
        })
        .then((compiled) => this.session.withShortPlan(compiled));
    this.compiled.set(relation, query);
    return query;
  }

  relationOf(query: Query, fields: readonly Field[]): Relation {
    const relation: Relation = { kind: 'stored', name: query.source.name, fields };
    this.compiled.set(relation, Promise.resolve(query));
    return relation;
  }

  async evaluate(
    input: Relation,
    values: readonly Typed[],
    labels: readonly string[] = [],
    counted?: ReadonlySet<Typed>,
  ): Promise<{ query: Query; columns: string[] }> {
    const query = await this.compile(input);
    try {
      return await withValues(
        this.session,
        query,
        values.map((value, index) => [labels[index] ?? 'value', value]),
        counted,
      );
    } catch (error) {
      if (!(error instanceof NotSql)) throw error;
      return withValuesInMemory(this.session, query, input.fields, values, error.message);
    }
  }

  private async compileUncached(relation: Relation): Promise<Query> {
    switch (relation.kind) {
      case 'stored':
        throw new Error(`"${relation.name}" belongs to another engine`);
      case 'table':
        return this.session.upload(relation.fields, [relation.table]);
      case 'project':
        return this.project(relation);
      case 'filter':
        return filter(this, relation);
      case 'sort':
        return this.sort(relation);
      case 'slice':
        return slice(this, relation);
      case 'concat':
        return this.concat(relation);
      case 'join':
        return join(this, relation);
      case 'aggregate':
        return aggregate(this, relation);
      case 'window':
        return window(this, relation);
    }
  }

  private async project({ input, values, fields }: RelationOf<'project'>): Promise<Query> {
    const names = fields.map(({ name }) => name);
    const { query, columns } = await this.evaluate(input, values, names);
    return { ...query, columns: new Map(names.map((name, index) => [name, columns[index] ?? ''])) };
  }

  private async sort({ input, keys }: RelationOf<'sort'>): Promise<Query> {
    const { query, columns } = await this.evaluate(input, asKeys(keys.map(({ by }) => by)));
    const sorting = [
      ...keys.map((key, index) => ({ ...key, by: columns[index] ?? '' })),
      ...query.order.keys,
    ];
    return { ...query, order: { ...query.order, keys: sorting, isPresorted: false, isRowNumber: false } };
  }

  private async concat({ inputs, fields }: RelationOf<'concat'>): Promise<Query> {
    const { session } = this;
    const columns = new Map(fields.map(({ name }) => [name, session.name(name)]));
    const counter = session.name('row_order');
    const parts: Query[] = [];
    const selects: string[] = [];
    let bound = 0;
    for (const input of inputs) {
      const query = await this.compile(input);
      const part = await (query.order.bound > 2 ** 44
        ? session.store(query, true)
        : session.withoutSortKeys(query));
      const values = [...columns].map(([name, column]) => `${columnIn(part, name)} AS ${column}`);
      values.push(`${part.order.counter} + ${bound} AS ${counter}`);
      selects.push(`SELECT ${values.join(', ')} FROM ${part.source.name}`);
      parts.push(part);
      bound += part.order.bound;
    }
    const count = parts.reduce((sum, { rows }) => sum + (rows.count ?? Number.NaN), 0);
    return {
      source: session.define(selects.join(' UNION ALL '), ...parts.map(({ source }) => source)),
      columns,
      order: {
        keys: [],
        counter,
        bound,
        isPresorted: parts.every(({ order }) => order.isPresorted),
        isRowNumber: false,
      },
      rows: Number.isNaN(count) ? {} : { count },
      cost: parts.reduce((sum, { cost }) => sum + cost + session.dialect.costs.passOn, 0),
      unevaluated: [...columns].flatMap(([name, column]) =>
        parts.some((part) => part.unevaluated.includes(columnIn(part, name))) ? column : [],
      ),
    };
  }
}
