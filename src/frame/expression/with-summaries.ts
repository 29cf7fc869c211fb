import { byType, type Expression, type Summary } from './tree.js';
import { inPlaceOf } from './written.js';

/** The expression with its outermost summaries replaced. A part that was shared is still shared. */
export function withSummaries(root: Expression, replace: (summary: Summary) => Expression): Expression {
  const done = new Map<Expression, Expression>();
  const rewrite = (part: Expression): Expression => {
    if (part.kind === 'summary') return replace(part);
    if (part.kind === 'cast') return { ...part, args: [visit(part.args[0])] };
    if (part.kind !== 'byType') return 'args' in part ? { ...part, args: part.args.map(visit) } : part;
    // What it expands to may hold parts of its arguments as they were.
    return byType(part.args.map(visit), (...typed) => {
      for (const argument of typed) done.set(argument, argument);
      return visit(part.expand(...typed));
    });
  };
  const visit = (part: Expression): Expression => {
    const result = done.get(part) ?? inPlaceOf(part, rewrite(part));
    done.set(part, result);
    return result;
  };
  return visit(root);
}
