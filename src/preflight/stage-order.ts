import type { Problem } from '../errors.js';
import { filesRead, filesWritten, type Plan, urlsRead, urlsWritten } from '../plan/plan.js';
import type { Planner } from '../plan/planner.js';

/**
 * The stages, each after those whose outputs it reads, and a problem for each cycle or shared output among them.
 * `needed` has their plans, and those of the stages that they depend on.
 */
export async function orderStages(
  planner: Planner,
  names: readonly string[],
): Promise<{ order: string[]; needed: Plan[]; problems: Problem[] }> {
  const finished = new Set<string>();
  const needed: Plan[] = [];
  const problems: Problem[] = [];

  async function visit(name: string, readers: readonly string[]): Promise<void> {
    if (finished.has(name)) return;
    const trail = [...readers, name];
    for (const plan of (await planner.plan(name)).plans) {
      needed.push(plan);
      for (const file of [...filesRead(plan), ...urlsRead(plan.stage)]) {
        for (const { stage } of await planner.writersOf(file.name)) {
          if (!trail.includes(stage.name)) await visit(stage.name, trail);
          else if (stage.name !== name)
            problems.push(plan.stage.locate(cycle(trail.slice(trail.indexOf(stage.name)), file)));
        }
      }
    }
    finished.add(name);
  }

  for (const name of names) {
    await visit(name, []);
    problems.push(...(await sharedOutputs(planner, name, names)));
  }
  return { order: [...finished].filter((name) => names.includes(name)), needed, problems };
}

function cycle(stages: readonly string[], { name, at }: { name: string; at: Problem['at'] }): Problem {
  return {
    message: `the stages form a cycle: ${[...stages, stages[0]].join(' needs ')}`,
    hint: `"${name}" cannot be made before this stage has run; read or write another file`,
    at,
    mention: name,
  };
}

/** Of two stages that are both being checked, only the later one gets the problem. */
async function sharedOutputs(planner: Planner, name: string, names: readonly string[]): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const plan of (await planner.plan(name)).plans) {
    for (const file of [...filesWritten(plan), ...urlsWritten(plan)]) {
      const writers = await planner.writersOf(file.name);
      const other = writers.find(({ stage }) => names.indexOf(stage.name) < names.indexOf(name));
      if (!other) continue;
      const message = `stages "${other.stage.name}" and "${name}" both write "${file.name}"`;
      problems.push(plan.stage.locate({ message, hint: 'give each its own path', at: file.at }));
    }
  }
  return problems;
}
