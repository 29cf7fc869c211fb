import { withoutRepeats } from '../../config/read-stages.js';
import type { EngineName } from '../../engines/engines.js';
import { formatPosition, type Problem, problemsOf, rejectMistakes } from '../../errors.js';
import { Gate } from '../../gate/gate.js';
import { type Log, logWith, withoutRepeatedWarnings } from '../../log.js';
import type { Planner } from '../../plan/planner.js';
import { junitXml } from '../../run/report/junit-xml.js';
import { groupedBy, type Mapping } from '../../yaml/mapping.js';
import { type PlannedTest, planTest } from './plan-test.js';
import { runTest } from './run-test.js';
import { readTests, type StageTest } from './test-file.js';

/** All of it has passed the gate. */
export interface TestResult {
  /** With its item. */
  readonly stage: string;
  readonly name: string;
  /** None if it passed. Each is at a line of the test. */
  readonly failures: readonly Problem[];
  /** What a run would have logged. */
  readonly logged: readonly string[];
}

interface TestOptions {
  readonly engine?: EngineName;
  readonly log: Log;
  /** Hears of each test as it ends. */
  onResult?(result: TestResult): void;
}

/** Runs the tests of these stages, or of all. A mistake in any of them is thrown before the first runs. */
export function runTests(
  planner: Planner,
  stages: readonly string[],
  options: TestOptions,
): Promise<TestResult[]> {
  const { modules } = planner;
  const gate = Gate.current();
  const log = withoutRepeatedWarnings(options.log);
  /** Python keeps the environment with which it started. */
  const inEnvironmentOf = async <Result>({ env }: StageTest, action: () => Promise<Result>) => {
    if (!env) return action();
    await modules.python.close();
    return withVariables(env, () => modules.closingAfter(action));
  };
  return modules.closingAfter(async () => {
    const planned: PlannedTest[] = [];
    const mistakes: Problem[] = [];
    for (const test of readTests(planner.params, stages)) {
      try {
        planned.push(await inEnvironmentOf(test, () => planTest(planner, test)));
      } catch (error) {
        mistakes.push(...problemsOf(error));
      }
    }
    rejectMistakes(withoutRepeats(mistakes));
    const results: TestResult[] = [];
    for (const each of planned) {
      const { test, plan, warnings } = each;
      for (const warning of warnings) log.warn(warning);
      const logged: string[] = [];
      const own = logWith(log, { info: (line) => void logged.push(gate.text(line)) });
      const problems = await inEnvironmentOf(test, () => runTest(each, options.engine, own));
      // The test may have ended Python, and the next must not fail for that.
      if (problems.length > 0) await modules.python.close();
      const failures = problems.map((problem) => gate.problem(failureOf(test, problem)));
      const result = { stage: gate.text(plan.stage.label), name: gate.text(test.name), failures, logged };
      results.push(result);
      options.onResult?.(result);
    }
    return results;
  });
}

/** A suite for each stage or item. */
export function junitOfTests(results: readonly TestResult[]): string {
  const textOf = ({ message, position, hint }: Problem) =>
    [message, position && formatPosition(position), hint].filter(Boolean).join('\n');
  const suites = [...groupedBy(results, ({ stage }) => [stage])].map(([stage, own]) => ({
    name: stage,
    cases: own.map(({ name, failures: [first, ...rest] }) => ({
      name,
      failure: first && {
        type: 'test',
        message: first.message,
        text: [first, ...rest].map(textOf).join('\n\n'),
      },
    })),
  }));
  return junitXml('stagerun test', suites);
}

/** The line's own text is left out: it holds rows, in which a column may be sensitive. */
function failureOf(test: StageTest, { message, hint, position: cause, at = [] }: Problem): Problem {
  const { file, line } = test.file.positionOf([...test.at, ...at]);
  return {
    message: `test "${test.name}" failed: ${message}`,
    position: { file, line },
    hint: [cause && `at ${formatPosition(cause)}`, hint].filter(Boolean).join('\n') || undefined,
  };
}

async function withVariables<Result>(variables: Mapping, action: () => Promise<Result>): Promise<Result> {
  const before = Object.keys(variables).map((name) => [name, process.env[name]] as const);
  for (const [name, value] of Object.entries(variables)) process.env[name] = String(value);
  try {
    return await action();
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  }
}
