// params.test.yaml: its keys, and the mistakes that can be told from it alone.
import { existsSync } from 'node:fs';
import type { Params } from '../../config/params.js';
import {
  configurationError,
  type KeyPath,
  type Problem,
  rejectMistakes,
  restated,
  under,
} from '../../errors.js';
import { suggest } from '../../messages.js';
import { checkOptions } from '../../yaml/check-options.js';
import {
  anything,
  either,
  flag,
  list,
  mapping,
  number,
  object,
  optional,
  required,
  text,
  type ValueOf,
} from '../../yaml/option.js';
import { readYamlFile, type YamlFile } from '../../yaml/yaml-file.js';

const table = either(list(mapping(anything)), text);

const asText = either(text, number(), flag);

const testOption = object({
  name: required(text, 'What the test shows.'),
  given: required(mapping(table), 'Each table that the stage loads: its rows, or the path of a fixture.'),
  expect: optional(
    mapping(table),
    'Tables after the last step: their rows, or the path of a fixture. Only the columns that are named are compared.',
  ),
  expect_failure: optional(text, 'The id or the name of a check that must stop the stage.'),
  ordered: optional(flag, 'Whether the rows must be in the order of "expect". By default any order will do.'),
  tolerance: optional(number({ minimum: 0 }), 'How far a float may be from the expected one. By default 0.'),
  item: optional(asText, 'The item of a foreach or a matrix. By default the first.'),
  params: optional(mapping(anything), 'Top-level values of the params file to override.'),
  files: optional(
    mapping(text),
    'For a file that a step reads, such as a lookup or a fit, the fixture to read.',
  ),
  env: optional(mapping(asText), 'Environment variables to set, such as the key of "pseudonymise".'),
});

export const testFileOption = mapping(list(testOption, { minItems: 1 }));

/** Rows, or the path of a fixture. */
export type WrittenTable = ValueOf<typeof table>;

export interface StageTest extends ValueOf<typeof testOption> {
  readonly stage: string;
  readonly file: YamlFile;
  readonly at: KeyPath;
}

/** params.test.yaml for params.yaml. */
export function testFileOf({ yaml }: Params): string {
  return `${yaml.name.replace(/\.(?:ya?ml|json)$/i, '')}.test.yaml`;
}

/** Gives a position to a problem whose `at` starts inside the test. */
export function locateIn({ file, at }: StageTest, problem: Problem): Problem {
  return file.locate(under(at, problem));
}

/** The tests of these stages, or of all, in the order of the file. Throws unless each stage has some. */
export function readTests(params: Params, stages: readonly string[]): StageTest[] {
  const name = testFileOf(params);
  const hint = 'write the name of a stage, and under it a list of tests with "name", "given" and "expect"';
  if (!existsSync(name))
    throw configurationError(`${name} does not exist`, { hint: `create it, and ${hint}` });
  const file = readYamlFile(name);
  const byStage = Object.entries(testsIn(file));
  if (byStage.length === 0) throw configurationError(`${name} has no tests`, { hint });
  const unknown = (stage: string): Problem[] =>
    params.stageNames.includes(stage)
      ? []
      : [
          {
            message: `there is no stage "${stage}" in ${params.yaml.name}`,
            hint: suggest(stage, params.stageNames, 'stages'),
          },
        ];
  const tests = byStage.flatMap(([stage, own]) =>
    own.map((test, index): StageTest => ({ ...test, stage, file, at: [stage, index] })),
  );
  rejectMistakes([
    ...byStage.flatMap(([stage]) =>
      unknown(stage).map((problem) => file.locate({ ...problem, at: [stage] })),
    ),
    ...tests.flatMap((test) => mistakesIn(test, tests).map((problem) => locateIn(test, problem))),
    ...stages.flatMap(unknown),
    ...stages
      .filter((stage) => params.stageNames.includes(stage) && !tests.some((test) => test.stage === stage))
      .map((stage) => ({ message: `${name} has no tests of stage "${stage}"`, hint })),
  ]);
  return tests.filter(({ stage }) => stages.length === 0 || stages.includes(stage));
}

function testsIn(file: YamlFile): ValueOf<typeof testFileOption> {
  try {
    return checkOptions(testFileOption, file.writtenAt([]) ?? {});
  } catch (error) {
    throw restated(error, file.locate);
  }
}

function mistakesIn(test: StageTest, all: readonly StageTest[]): Problem[] {
  const { stage, name, given, expect = {}, expect_failure } = test;
  const problems: Problem[] = [];
  const expectsRows = Object.keys(expect).length > 0;
  if (all.find((other) => other.stage === stage && other.name === name) !== test)
    problems.push({
      message: `two tests of stage "${stage}" are named "${name}"`,
      hint: 'rename one',
      at: ['name'],
    });
  if (!expectsRows && expect_failure === undefined)
    problems.push({
      message: `test "${name}" expects nothing`,
      hint: 'add a table under "expect", or add "expect_failure"',
    });
  if (expect_failure !== undefined) {
    for (const key of (['expect', 'ordered', 'tolerance'] as const).filter((each) => each in test)) {
      problems.push({
        message: `"${key}" cannot go with "expect_failure", since a stage that stops gives no tables`,
        hint: 'remove one of them',
        at: [key],
        mention: key,
      });
    }
  }
  const namesNoColumn = (rows: WrittenTable) =>
    typeof rows !== 'string' && rows.every((row) => Object.keys(row).length === 0);
  for (const [key] of Object.entries(given).filter(([, rows]) => namesNoColumn(rows))) {
    problems.push({
      message: `the given table "${key}" has no columns`,
      hint: 'give it a row; for a table with no rows, name a fixture that has only a header',
      at: ['given', key],
    });
  }
  for (const [key] of Object.entries(expect).filter(([, rows]) => rows.length > 0 && namesNoColumn(rows))) {
    problems.push({
      message: `the expected rows of "${key}" name no column`,
      hint: 'name at least one, or write [] for no rows',
      at: ['expect', key],
    });
  }
  return problems;
}
