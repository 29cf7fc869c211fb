import { argumentsOf, partsOf, type Typed } from '../../frame/expression/tree.js';
import { lostInCast } from '../../frame/expression/type-errors.js';
import { constantAt } from '../memory/scalar.js';
import { type CallSite, isOpaque, NotSql, supported } from './dialect.js';
import { mayFailItself } from './may-fail.js';
import { columnIn, type Query, wordsIn } from './query.js';
import type { Session } from './session.js';

type Call = Extract<Typed, { kind: 'call' }>;

/** The rows in which a part of an expression is evaluated. */
interface Branch {
  readonly outer?: Branch;
  /** A test that is true in them. It is only made if a named value needs it. */
  readonly guard?: () => string;
  readonly known: Map<Typed, string>;
}

const MAX_PARTS = 50_000;
const MAX_REPEATED_GUARD = 200;
const IDENTIFIER = /^[a-z]\w*$/;

/** Adds a column for each value, unless it is a column already. Throws `NotSql` before it defines anything. */
export async function withValues(
  session: Session,
  query: Query,
  values: readonly (readonly [label: string, value: Typed])[],
  counted?: ReadonlySet<Typed>,
): Promise<{ query: Query; columns: string[] }> {
  const compiler = new ExpressionCompiler(
    session,
    query,
    values.map(([, value]) => value),
  );
  const columns = values.map(([label, value]) =>
    counted?.has(value) ? compiler.counted(value) : compiler.column(label, value),
  );
  let added = query;
  for (const [index, layer] of compiler.layers.entries()) {
    if (index > 0) added = await session.withShortPlan(added, compiler.neededFrom(index, columns));
    added = session.withRowValues(added, layer);
  }
  const unevaluated = columns.filter(
    (column, index) => IDENTIFIER.test(column) && values[index] && compiler.mayFail(values[index][1]),
  );
  return {
    columns,
    query: {
      ...added,
      order: { ...query.order, isPresorted: query.order.isPresorted && !compiler.joins },
      cost: added.cost + compiler.cost,
      unevaluated: [...added.unevaluated, ...unevaluated],
    },
  };
}

/** SQL has no `let`, so a value that is needed twice becomes a column of an inner SELECT. */
class ExpressionCompiler {
  readonly layers: [column: string, sql: string][][] = [];
  cost = 0;
  joins = false;
  private parts = 0;
  private readonly everyRow: Branch = { known: new Map() };
  private readonly layerOf = new Map<string, number>();
  private readonly columnOfSql = new Map<string, string>();
  private readonly repeated = new Set<Typed>();
  private readonly failing = new Map<Typed, boolean>();

  constructor(
    private readonly session: Session,
    private readonly query: Query,
    roots: readonly Typed[],
  ) {
    const parts = new Set(roots.flatMap((root) => [...partsOf(root, argumentsOf)]));
    const seen = new Set<Typed>();
    for (const part of [...roots, ...[...parts].flatMap(argumentsOf)])
      (seen.has(part) ? this.repeated : seen).add(part);
  }

  column(label: string, value: Typed): string {
    const sql = this.value(value, this.everyRow);
    return value.kind === 'column' || this.layerOf.has(sql)
      ? sql
      : this.define(label, this.inPlace(sql, value));
  }

  /** SQL for the argument of a count, which sees every row and no other. */
  counted(value: Typed): string {
    const sql = this.value(value, this.everyRow);
    if (this.layerOf.has(sql)) return sql;
    // An aggregate cannot hold every subquery.
    if (this.joins && value.kind !== 'column') return this.define('value', this.inPlace(sql, value));
    // Nor can it hold `inPlace`. In a branch, a constant does not fail in advance, and the count cannot skip the value.
    return this.mayFail(value) ? `CASE WHEN ${this.query.order.counter} >= 0 THEN ${sql} END` : sql;
  }

  mayFail(part: Typed): boolean {
    const fails =
      this.failing.get(part) ??
      ((mayFailItself(part) && !this.movesCounter(part)) ||
        argumentsOf(part).some((arg) => this.mayFail(arg)));
    this.failing.set(part, fails);
    return fails;
  }

  /** The columns of earlier layers that are `wanted`, or that this layer or a later one reads. */
  neededFrom(layer: number, wanted: readonly string[]): string[] {
    if (!this.session.cluster) return [];
    const later = this.layers.slice(layer).flatMap((values) => values.map(([, sql]) => sql));
    return [...wanted, ...later]
      .flatMap(wordsIn)
      .filter((column) => (this.layerOf.get(column) ?? layer) < layer);
  }

  /** Whether it only adds a few safe integers to a count of rows, as a row's position and its origin do. */
  private movesCounter(part: Typed, depth = 0): boolean {
    if (part.kind === 'column') return this.session.counters.has(columnIn(this.query, part.name));
    if (part.kind !== 'call' || (part.name !== 'add' && part.name !== 'subtract') || depth > 4) return false;
    const [counter, offset] = part.args;
    const isSafe = offset?.kind === 'literal' && Number.isSafeInteger(offset.value);
    return (
      isSafe && part.type === 'integer' && counter !== undefined && this.movesCounter(counter, depth + 1)
    );
  }

  private define(label: string, sql: string): string {
    const known = this.columnOfSql.get(sql);
    if (known) return known;
    const column = this.session.name(label);
    const layer = wordsIn(sql).reduce(
      (lowest, word) => Math.max(lowest, (this.layerOf.get(word) ?? -1) + 1),
      0,
    );
    this.layers[layer] ??= [];
    this.layers[layer].push([column, sql]);
    this.layerOf.set(column, layer);
    this.columnOfSql.set(sql, column);
    return column;
  }

  /** Keeps an optimiser from computing what may fail in other rows, or in none, as it would a constant. */
  private inPlace(sql: string, part: Typed): string {
    return (this.mayFail(part) && this.session.cluster?.inPlace(sql)) || sql;
  }

  /** `sql` is some or all of `part`. */
  private named(sql: string, { guard }: Branch, part: Typed): string {
    if (IDENTIFIER.test(sql) || this.session.dialect.isShortLiteral(sql)) return sql;
    return this.define('value', guard ? `CASE WHEN ${guard()} THEN ${sql} END` : this.inPlace(sql, part));
  }

  private value(part: Typed, branch: Branch): string {
    if (part.kind === 'column') return columnIn(this.query, part.name);
    if (part.kind === 'literal') {
      if (isOpaque(part.type) && part.value !== null) throw new NotSql('it works on lists or structs');
      const sql = this.session.dialect.literal(part.value, part.type);
      return part.secret ? this.session.database.redact(sql) : sql;
    }
    if (!this.repeated.has(part)) return this.compute(part, branch);
    for (let outer: Branch | undefined = branch; outer; outer = outer.outer) {
      const known = outer.known.get(part);
      if (known) return known;
    }
    // What can fail must not be evaluated in rows that do not need it.
    const home = this.mayFail(part) ? branch : this.everyRow;
    const column = this.named(this.compute(part, home), home, part);
    home.known.set(part, column);
    return column;
  }

  private compute(part: Extract<Typed, { args: unknown }>, branch: Branch): string {
    if (++this.parts > MAX_PARTS) throw new NotSql('the expression is too large');
    const { dialect, database } = this.session;
    this.cost += dialect.costs.of(part);
    const site: CallSite = {
      args: part.args,
      named: (sql) => this.named(sql, branch, part),
      raise: (error) => dialect.fail(database.messageFor(error)),
      redact: (sql) => database.redact(sql),
    };
    if (part.kind === 'cast') return this.cast(part, site, this.operands(part, branch)[0] ?? '');
    if (part.name === 'too_many_digits') this.session.deferred.areUrgent = true;
    switch (part.name) {
      case 'script':
        throw new NotSql(`"${constantAt(part.args, 0)}" is JavaScript that has no equal in SQL`);
      case 'if':
        return this.conditional(part, branch);
      case 'choose':
        return this.choice(part, branch);
      case 'coalesce':
        return `coalesce(${this.inTurn(part, branch, 'IS NULL').join(', ')})`;
      case 'and':
        return `(${this.inTurn(part, branch, 'IS NOT FALSE').join(' AND ') || 'true'})`;
      case 'or':
        return `(${this.inTurn(part, branch, 'IS NOT TRUE').join(' OR ') || 'false'})`;
      case 'is_in':
        return this.membership(this.operands(part, branch));
      case 'index_in':
        return this.position(site, this.operands(part, branch));
      default:
        return supported(dialect.scalars[part.name])(site, ...this.operands(part, branch));
    }
  }

  private operands(part: Extract<Typed, { args: unknown }>, branch: Branch): string[] {
    const operands = part.args.map((argument) => this.value(argument, branch));
    const looksInside = part.kind === 'cast' || part.name !== 'is_missing';
    if (looksInside && [part, ...part.args].some(({ type }) => isOpaque(type)))
      throw new NotSql('it works on lists or structs');
    return operands;
  }

  private cast(
    { args: [from], type, strict }: Extract<Typed, { kind: 'cast' }>,
    site: CallSite,
    sql: string,
  ): string {
    const { dialect } = this.session;
    if (!strict) return dialect.cast(site, sql, from.type, type);
    const value = site.named(sql);
    const result = site.named(dialect.cast(site, value, from.type, type));
    const lost =
      from.type === 'integer' && type === 'float'
        ? `${dialect.cast(site, result, type, from.type)} IS DISTINCT FROM ${value}`
        : `${result} IS NULL AND ${value} IS NOT NULL`;
    return `CASE WHEN ${lost} THEN ${site.raise(lostInCast(from, type))} ELSE ${result} END`;
  }

  private membership([value = '', ...members]: readonly string[]): string {
    if (members.length === 0) return `CASE WHEN ${value} IS NOT NULL THEN false END`;
    if (members.length <= this.session.dialect.costs.maxListed)
      return `(${value} IN (${members.join(', ')}))`;
    this.joins = true;
    return this.session.dialect.inLongList(value, members);
  }

  private position({ named }: CallSite, [given = '', ...members]: readonly string[]): string {
    const { session } = this;
    const indexOf = (at: number | null): string => session.dialect.literal(at, 'integer');
    if (members.length === 0) return indexOf(null);
    const value = named(given);
    if (members.length <= session.dialect.costs.maxListed)
      return `CASE ${value} ${members.map((member, at) => `WHEN ${member} THEN ${indexOf(at)}`).join(' ')} END`;
    this.joins = true;
    const [pairs, member, index] = ['pairs', 'member', 'index'].map((label) => session.name(label));
    const rows = members.map((sql, at) => `(${sql}, ${at})`).join(', ');
    const first = `CAST(min(${index}) AS ${session.dialect.typeName('integer')})`;
    return `(SELECT ${first} FROM (VALUES ${rows}) AS ${pairs} (${member}, ${index}) WHERE ${member} = ${value})`;
  }

  private choice({ args, type }: Call, branch: Branch): string {
    if (isOpaque(type)) throw new NotSql('it works on lists or structs');
    const [index = ''] = args
      .slice(0, 1)
      .map((argument) => this.named(this.value(argument, branch), branch, argument));
    const unlisted = this.within(branch, () => `${index} IS NULL`);
    const [otherwise = '', ...choices] = args.slice(1).map((argument) => this.value(argument, unlisted));
    if (choices.length === 0) return otherwise;
    return `CASE WHEN ${index} IS NULL THEN ${otherwise} ELSE ${this.session.dialect.elementAt(choices, index)} END`;
  }

  private within(outer: Branch, condition: () => string): Branch {
    let test: string | undefined;
    const guard = (): string => {
      if (test !== undefined) return test;
      const sql = outer.guard ? `${outer.guard()} AND ${condition()}` : condition();
      // On a cluster, one more inner SELECT costs more than a short test that is repeated.
      test = this.session.cluster && sql.length <= MAX_REPEATED_GUARD ? sql : this.define('needed', sql);
      return test;
    };
    return { outer, guard, known: new Map() };
  }

  private conditional(part: Call, branch: Branch): string {
    const { args } = part;
    let [test = ''] = args.slice(0, 1).map((argument) => this.value(argument, branch));
    const [whenTrue, otherwise] = args.slice(1).map((argument, index) => {
      const taken = this.within(branch, () => {
        test = this.named(test, branch, args[0] ?? part);
        return `${test} IS ${index === 0 ? '' : 'NOT '}TRUE`;
      });
      return this.value(argument, taken);
    });
    return `CASE WHEN ${test} THEN ${whenTrue} ELSE ${otherwise} END`;
  }

  /** Each argument is needed in the rows where the earlier ones are all `undecided`. */
  private inTurn({ args }: Call, branch: Branch, undecided: string): string[] {
    const values: string[] = [];
    let current = branch;
    for (const [index, argument] of args.entries()) {
      const sql = this.value(argument, current);
      // AND and OR evaluate all their operands, and what two uses of coalesce share is evaluated ahead of both.
      const isGuarded = index > 0 && this.mayFail(argument);
      values.push(isGuarded ? this.named(sql, current, argument) : sql);
      const own = current;
      current = this.within(own, () => {
        values[index] = this.named(values[index] ?? sql, own, argument);
        return `${values[index]} ${undecided}`;
      });
    }
    return values;
  }
}
