// Rolling functions. A database adds floats in an order of its own, so those take the steps of memory/rolling-floats.ts.
import {
  addInHalves,
  type Half,
  MAX_REACH,
  MAX_TWO_PASS_ROWS,
  mergeHalves,
  type RowFrame,
  rowsIn,
} from '../../frame/expression/row-frame.js';
import type { RollingFunction } from '../../frame/expression/signatures.js';
import type { ColumnType } from '../../frame/expression/types.js';
import type { Query } from './query.js';
import type { Session } from './session.js';

/** Adds working columns to a query, and gives SQL for a rolling function over the result. */
export class Rolling {
  private readonly overFrame: string;

  /** `inOrder` is the PARTITION BY and ORDER BY of the window. */
  constructor(
    private readonly session: Session,
    public query: Query,
    private readonly inOrder: string,
    private readonly frame: RowFrame,
  ) {
    const rows = (count: number) => (count === Infinity ? 'UNBOUNDED' : count);
    this.overFrame = `OVER (${inOrder} ROWS BETWEEN ${rows(frame.preceding)} PRECEDING AND ${rows(frame.following)} FOLLOWING)`;
  }

  sql(name: RollingFunction, type: ColumnType, value: string, second: string): string {
    switch (name) {
      case 'rolling_count':
        return this.count(value);
      case 'rolling_sum':
        return type === 'float'
          ? this.sumOfFloats(value)
          : this.session.dialect.total(`sum(${value}) ${this.overFrame}`, type);
      case 'rolling_min':
        return this.extreme('min', value, type);
      case 'rolling_max':
        return this.extreme('max', value, type);
      case 'rolling_quantile':
        return this.quantile(value, second);
      case 'rolling_squares':
        return this.withoutNaN(
          rowsIn(this.frame) > MAX_TWO_PASS_ROWS ? this.mergedSquares(value) : this.squares(value, second),
        );
    }
  }

  private count(value: string): string {
    return `count(${value}) ${this.overFrame}`;
  }

  /** Which of the two zeros wins must not depend on the threads. */
  private extreme(name: 'min' | 'max', value: string, type: ColumnType): string {
    const extreme = `${name}(${value}) ${this.overFrame}`;
    if (type !== 'float') return extreme;
    const firstZero = this.session.dialect.firstPresent(`CASE WHEN ${value} = 0 THEN ${value} END`);
    return `CASE WHEN ${extreme} = 0 THEN ${firstZero} ${this.overFrame} ELSE ${extreme} END`;
  }

  private quantile(value: string, share: string): string {
    const [at] = this.columns([`greatest(${this.count(value)} - 1, 0) * ${share}`]);
    const [low, high] = this.columns(
      ['floor', 'ceil'].map((round) =>
        this.session.dialect.nthSmallest(value, `${round}(${at}) + 1`, this.overFrame),
      ),
    );
    const cases = `WHEN ${low} = ${this.float(-Infinity)} THEN ${low} + ${high} WHEN ${low} = ${high} THEN ${low}`;
    return this.withoutNaN(`CASE ${cases} ELSE ${low} + (${high} - ${low}) * (${at} - floor(${at})) END + 0`);
  }

  private sumOfFloats(value: string): string {
    const [count, term = ''] = this.columns([this.count(value), `coalesce(${value} + 0, 0)`]);
    const [sum] = this.merged([term], ([a], [b]) => [`${a} + ${b}`]);
    return `CASE WHEN ${count} > 0 THEN ${this.withoutNaN(`${sum}`)} END`;
  }

  private squares(value: string, mean: string): string {
    const { preceding } = this.frame;
    const offsets = Array.from({ length: rowsIn(this.frame) }, (_, index) => index - preceding);
    const deviations = this.columns(offsets.map((by) => `coalesce(${this.shifted(value, by)} - ${mean}, 0)`));
    return addInHalves(
      this.frame,
      (offset) => `${deviations[offset + preceding]} * ${deviations[offset + preceding]}`,
      (a, b) => `(${a} + ${b})`,
    );
  }

  /** The totals are the squares, the count, the first value, and the mean counted from that. */
  private mergedSquares(value: string): string {
    const zero = this.float(0);
    const count = `CASE WHEN ${value} IS NULL THEN ${zero} ELSE 1 END`;
    const [squares = ''] = this.merged(this.columns([zero, count, `coalesce(${value}, 0)`, zero]), (a, b) => {
      const [[squaresA, m, firstA, meanA], [squaresB, n, firstB, meanB]] = [a, b];
      const gap = `(${firstB} - ${firstA} + (${meanB} - ${meanA}))`;
      return [
        `${squaresA} + ${squaresB} + ${gap} * ${gap} * ${m} * ${n} / (${m} + ${n})`,
        `${m} + ${n}`,
        firstA,
        `${meanA} + ${gap} * ${n} / (${m} + ${n})`,
      ].map(
        (both, index) =>
          `CASE WHEN ${m} = 0 THEN ${b[index]} WHEN ${n} = 0 THEN ${a[index]} ELSE ${both} END`,
      );
    });
    return squares;
  }

  /** The columns of each frame's totals, which are 0 where it has no value. */
  private merged(ofOneRow: string[], merge: (earlier: string[], later: string[]) => string[]): string[] {
    const rowCount = Math.min(this.query.rows.count ?? this.query.order.bound, MAX_REACH);
    const fetched = ({ totals, offset }: Half<string[]>): string[] =>
      totals.map((total) => `coalesce(${this.shifted(total, offset)}, 0)`);
    return mergeHalves(this.frame, rowCount, ofOneRow, (level) => {
      const columns = this.columns(level.flatMap(([a, b]) => merge(fetched(a), fetched(b))));
      return level.map(() => columns.splice(0, ofOneRow.length));
    });
  }

  private shifted(value: string, offset: number): string {
    if (offset === 0) return value;
    return `${offset < 0 ? 'lag' : 'lead'}(${value}, ${Math.abs(offset)}) OVER (${this.inOrder})`;
  }

  private columns(values: readonly string[]): string[] {
    const named = values.map((sql) => [this.session.name('rolling'), sql] as const);
    this.query = this.session.withColumns(this.query, named);
    return named.map(([column]) => column);
  }

  private withoutNaN(sql: string): string {
    return `nullif(${sql}, ${this.float(Number.NaN)})`;
  }

  private float(value: number): string {
    return this.session.dialect.literal(value, 'float');
  }
}
