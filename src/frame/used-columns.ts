import { columnsOf, type Typed } from './expression/tree.js';
import type { Relation } from './relation.js';

/** For each relation under `results`, the columns that their rows and values depend on. */
export function usedColumns(results: readonly Relation[]): ReadonlyMap<Relation, ReadonlySet<string>> {
  const used = new Map<Relation, Set<string>>();

  function use(relation: Relation, names: readonly string[]): void {
    const known = used.get(relation);
    const wanted = new Set([...(known ?? []), ...names]);
    if (known?.size === wanted.size) return;
    used.set(relation, wanted);
    for (const [input, needs] of needsOf(relation, wanted)) use(input, needs);
  }

  for (const result of results)
    use(
      result,
      result.fields.map(({ name }) => name),
    );
  return used;
}

function needsOf(relation: Relation, wanted: ReadonlySet<string>): [Relation, string[]][] {
  const reading = (input: Relation, expressions: readonly Typed[]): [Relation, string[]] => [
    input,
    columnsOf(expressions),
  ];
  const passing = (input: Relation, expressions: readonly Typed[] = []): [Relation, string[]] => [
    input,
    [...input.fields.map(({ name }) => name).filter((name) => wanted.has(name)), ...columnsOf(expressions)],
  ];
  switch (relation.kind) {
    case 'table':
    case 'stored':
      return [];
    case 'project':
      return [
        reading(
          relation.input,
          relation.values.filter((_, index) => wanted.has(relation.fields[index]?.name ?? '')),
        ),
      ];
    case 'filter':
      return [passing(relation.input, [relation.predicate])];
    case 'window':
      return [passing(relation.input, [...relation.args, ...relation.partition, ...relation.ties])];
    case 'aggregate':
      return [reading(relation.input, [...relation.keys, ...relation.summaries.flatMap(({ args }) => args)])];
    case 'sort':
      return [
        passing(
          relation.input,
          relation.keys.map(({ by }) => by),
        ),
      ];
    case 'slice':
      return [passing(relation.input)];
    case 'join':
      return [
        passing(
          relation.left,
          relation.on.map(([key]) => key),
        ),
        passing(
          relation.right,
          relation.on.map(([, key]) => key),
        ),
      ];
    case 'concat':
      return relation.inputs.map((input) => passing(input));
  }
}
