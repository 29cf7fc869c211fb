// Summaries that are made of simpler ones, in the steps by which the memory engine computes them.
import { typedColumn } from '../../frame/expression/resolve.js';
import { type AggregateFunction, aggregateFunctions } from '../../frame/expression/signatures.js';
import { call, type Expression, isPresent, over, summary, type Typed } from '../../frame/expression/tree.js';
import type { Field } from '../../frame/expression/types.js';
import { Lowering, type Named, project } from '../../frame/lowering.js';
import type { Relation, RelationOf } from '../../frame/relation.js';
import type { BasicSummary } from './dialect.js';

type Composite = Exclude<AggregateFunction, BasicSummary | 'list'>;

function meanOf(value: Expression, lostDegrees = 0): Expression {
  const degrees = call('subtract', summary('count_present', value), lostDegrees);
  return call('if', call('greater', degrees, 0), call('divide', summary('sum', value), degrees), null);
}

function deviation(value: Expression, partner: Expression): Expression {
  const paired = value === partner ? value : call('if', isPresent(partner), value, null);
  return call('subtract', paired, summary('mean', paired));
}

function covariance(x: Expression, y: Expression, lostDegrees: number): Expression {
  const dx = deviation(x, y);
  return meanOf(call('multiply', dx, x === y ? dx : deviation(y, x)), lostDegrees);
}

const composites: Record<
  Composite,
  (x: Expression, y: Expression, keys: readonly Expression[]) => Expression
> = {
  mean: (x) => meanOf(x),
  variance: (x) => covariance(x, x, 1),
  population_variance: (x) => covariance(x, x, 0),
  covariance: (x, y) => covariance(x, y, 1),
  population_covariance: (x, y) => covariance(x, y, 0),
  correlation(x, y) {
    const [dx, dy] = [deviation(x, y), deviation(y, x)];
    const moment = (a: Expression, b: Expression): Expression => meanOf(call('multiply', a, b));
    return call('divide', moment(dx, dy), call('sqrt', call('multiply', moment(dx, dx), moment(dy, dy))));
  },
  mode(x, _, keys) {
    const frequency = over([...keys, x], summary('count_present', x));
    return summary('first', call('if', call('equal', frequency, summary('max', frequency)), x, null));
  },
};

export function isComposite(name: AggregateFunction): name is Composite {
  return Object.hasOwn(composites, name);
}

/** The same relation, made of basic summaries. */
export function withoutComposites({ input, keys, summaries, fields }: RelationOf<'aggregate'>): Relation {
  const values: Named<Typed>[] = [];
  const own = new Map<string, Field>();
  const columnFor = (value: Typed): Typed => {
    const field = { name: `value ${values.length}`, type: value.type };
    values.push([field.name, { ...value, field }]);
    own.set(field.name, field);
    return typedColumn(field);
  };
  const nameAt = (index: number): string => fields[index]?.name ?? '';
  const groups = keys.map((key, index): Named<Typed> => [nameAt(index), columnFor(key)]);
  const results = summaries.map(({ name, args }, index): Named<Expression> => {
    const columns = args.map((value, at) =>
      aggregateFunctions[name].takes[at] === 'constant' ? value : columnFor(value),
    );
    const [x, y = x] = columns;
    const result =
      isComposite(name) && x && y
        ? composites[name](
            x,
            y,
            groups.map(([, key]) => key),
          )
        : summary(name, ...columns);
    return [nameAt(keys.length + index), result];
  });
  const field = (name: string): Field => own.get(name) ?? { name, type: 'empty' };
  return new Lowering(project(input, values), { field, groups, ties: [] }).aggregate(results);
}
