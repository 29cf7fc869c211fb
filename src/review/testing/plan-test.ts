import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { findItem } from '../../config/foreach.js';
import { inputPath, isSamePath, normalise } from '../../config/paths.js';
import { readStages } from '../../config/read-stages.js';
import type { Stage } from '../../config/stage.js';
import { configurationError, type KeyPath, type Problem, rejectMistakes, restated } from '../../errors.js';
import { suggest } from '../../messages.js';
import type { Findings, Plan } from '../../plan/plan.js';
import type { Planner } from '../../plan/planner.js';
import { ProblemCollector } from '../../plan/problem-collector.js';
import { similarFile } from '../../yaml/similar-file.js';
import { givenInputs } from './given-inputs.js';
import { Overrides } from './overrides.js';
import { locateIn, type StageTest } from './test-file.js';

export interface PlannedTest {
  readonly test: StageTest;
  readonly plan: Plan;
  readonly warnings: readonly Problem[];
  /** The path to read for one that a step names. */
  pathFor(path: string): string;
}

/** Throws for a mistake in the test, or in its stage. */
export async function planTest(planner: Planner, test: StageTest): Promise<PlannedTest> {
  try {
    const overrides = new Overrides(planner.params, test);
    rejectMistakes([...overrides.unknownNames(), ...missingFixtures(test, planner.params.folder)]);
    const { stages, problems, warnings } = readStages(overrides.params, test.stage);
    rejectMistakes(problems);
    const stage = chosenItem(stages, test);
    rejectMistakes(overrides.unreadBy(stage));
    const files = new StepFiles(test, stage.folder);
    const pathFor = (path: string) => files.pathFor(path);
    const findings: Findings = { mistakes: [], inputErrors: [], warnings: [...warnings] };
    const inputs = await givenInputs(stage, test);
    const plan = await planner.planWith({ inputs, pathFor }, new ProblemCollector(stage, findings));
    rejectMistakes([...findings.mistakes, ...findings.inputErrors]);
    rejectMistakes(files.mistakesIn(plan));
    return { test, plan, warnings: findings.warnings, pathFor };
  } catch (error) {
    throw restated(error, (problem) => locateIn(test, problem));
  }
}

function chosenItem(stages: readonly Stage[], { stage, item }: StageTest): Stage {
  const found = item === undefined ? stages[0] : findItem(stages, String(item));
  if (found) return found;
  const names = stages.flatMap((each) => each.item?.name ?? []);
  throw configurationError(`stage "${stage}" has no item "${item}"`, {
    hint:
      names.length > 0
        ? suggest(String(item), names, 'items')
        : 'it has no "foreach" or "matrix", so remove "item"',
    at: ['item'],
  });
}

function missingFixtures(test: StageTest, folder: string): Problem[] {
  const missing = (name: string, at: KeyPath) => {
    const path = resolve(folder, inputPath(folder, name));
    if (name !== '' && existsSync(path)) return [];
    const hint = similarFile(path, name) ?? `paths are relative to ${folder}`;
    return { message: `the fixture "${name}" does not exist`, hint, at };
  };
  return (['given', 'expect', 'files'] as const).flatMap((section) =>
    Object.entries(test[section] ?? {}).flatMap(([key, table]) =>
      typeof table === 'string' ? missing(table, [section, key]) : [],
    ),
  );
}

/** The files that steps read themselves, and the fixtures that `files` puts in their place. */
class StepFiles {
  private readonly named = new Set<string>();
  private readonly unused: Set<string>;

  constructor(
    private readonly test: StageTest,
    private readonly folder: string,
  ) {
    this.unused = new Set(Object.keys(test.files ?? {}));
  }

  pathFor(path: string): string {
    const { folder, test } = this;
    const absolute = (name: string) => resolve(folder, inputPath(folder, name));
    this.named.add(normalise(path));
    const found = Object.entries(test.files ?? {}).find(([name]) =>
      isSamePath(absolute(name), absolute(path)),
    );
    if (!found) return path;
    this.unused.delete(found[0]);
    return inputPath(folder, found[1]);
  }

  /** Ask once the stage is planned. */
  mistakesIn({ stage, dependencies }: Plan): Problem[] {
    const unused = [...this.unused].map((name) => ({
      message: `no step of stage "${stage.label}" reads "${name}"`,
      hint: suggest(name, [...this.named], 'files that its steps read'),
      at: ['files', name],
      mention: name,
    }));
    if (unused.length > 0) return unused;
    return dependencies
      .filter(({ name }) => !existsSync(resolve(this.folder, name)))
      .map(({ name }) => ({
        message: `stage "${stage.label}" reads "${name}", which does not exist`,
        hint: `give the test a fixture for it, as in files: {${JSON.stringify(name)}: fixtures/…}`,
      }));
  }
}
