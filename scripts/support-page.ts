// The page that says what runs natively on each engine.
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readTable } from '../src/formats/formats.js';
import { EXAMPLE_ROWS, functionReference } from '../src/frame/expression/reference/reference.js';
import { parseExpression } from '../src/frame/expression/syntax/parse.js';
import { Frame } from '../src/frame/frame.js';
import { Origins } from '../src/frame/origins.js';
import type { Executor } from '../src/frame/relation.js';
import { tableOf } from '../src/frame/table/table.js';
import { columnFromValues } from '../src/frame/table/values.js';
import { silentLog } from '../src/log.js';
import type { PlanContext, RunContext } from '../src/steps/step.js';
import { transformations } from '../src/steps/transformations/registry.js';
import type { Transformation } from '../src/steps/transformations/transformation.js';
import { validations } from '../src/steps/validations/registry.js';
import { runValidations } from '../src/steps/validations/run-validations.js';
import type { Validation } from '../src/steps/validations/validation.js';
import { DIALECTS, type Finding, findingsOf } from './engine-support.js';
import { GENERATED, markdownTable } from './markdown.js';

const INTRODUCTION = `# What runs natively on each engine

The default engine runs everything in memory. This page says where \`duckdb\` and \`spark\` run the example of each
[transformation](transformations.md), [check](checks.md) and [function](functions.md), and comes from compiling those
examples for a large table. Other options, types or patterns may run elsewhere: \`stagerun explain\` and the log
tell for your own stage.

| where | meaning |
| --- | --- |
| SQL | In the engine. No rows pass through Node, except for summaries and failing cases. |
| one partition | In Spark, but one task takes all the values, unless the table is grouped. |
| Node, in batches | The rows go through stagerun's own process, a batch at a time. |
| Node, whole | They go through it all at once, and must fit in its memory. |

Your own functions and pandas' methods never run in the engine.`;

/** From the best to the worst. */
const PLACES: Readonly<Record<Finding['where'], string>> = {
  'one partition': 'one partition',
  batches: 'Node, in batches',
  'whole table': 'Node, whole',
};

/** Gives the reason for a step that says itself that it runs in memory. */
type Example = readonly [
  name: string,
  run: (executor: Executor, stage: object) => Promise<string | undefined>,
];

const plan: PlanContext = {
  item: undefined,
  dependOn: (path) => path,
  produce() {},
  warn() {},
  importExport: async () => undefined,
};

async function sampleOn(executor: Executor, stage: object): Promise<RunContext> {
  const load = async (name: string): Promise<Frame> => {
    const path = fileURLToPath(new URL(`../docs/sample/${name}`, import.meta.url));
    const { table } = await readTable({ path, name, format: 'csv', options: {} }, { log: silentLog });
    return Frame.of(executor, table, basename(name, '.csv'));
  };
  const [visits, wards] = [await load('visits.csv'), await load('wards.csv')];
  return {
    log: silentLog,
    origins: new Origins(),
    stage,
    table: (key) => (key === 'wards' ? wards : visits),
    load,
    async writeFile() {},
    isSensitive: () => false,
    noteName() {},
  };
}

function transformationExample({ id, example, prepare }: Transformation): Example {
  return [
    id,
    async (executor, stage) => {
      const [step, context] = [await prepare(example, plan), await sampleOn(executor, stage)];
      const variable = String(example.key_env ?? '');
      if (variable) process.env[variable] ||= 'the key of an example';
      const results = await step.run(new Map([['visits', context.table('visits')]]), context);
      for (const frame of results.values()) await frame.collect();
      return step.inMemoryBecause;
    },
  ];
}

function checkExample({ id, example, prepare }: Validation): Example {
  return [
    id,
    async (executor, stage) => {
      const [step, context] = [await prepare(example, plan), await sampleOn(executor, stage)];
      await runValidations(
        new Map([['visits', context.table('visits')]]),
        [{ step, keys: ['visits'] }],
        context,
      );
      return undefined;
    },
  ];
}

function functionExamples(): Example[] {
  const columns = Object.entries(EXAMPLE_ROWS).map(([name, values]) =>
    columnFromValues(name, values.length, (row) => values[row]),
  );
  return functionReference()
    .flatMap(({ entries }) => entries)
    .map(({ name, example }) => [
      `op.${name}`,
      async (executor) => {
        await Frame.of(executor, tableOf(columns), 'rows')
          .select([[name, parseExpression(example)]])
          .collect();
        return undefined;
      },
    ]);
}

async function sectionOf(title: string, examples: readonly Example[]): Promise<string[]> {
  // One stage has them all, so that a fit serves the step that applies it.
  const engines = Object.values(DIALECTS).map((dialect) => ({ dialect, stage: {} }));
  const rows: string[][] = [];
  const native: string[] = [];
  for (const [name, run] of examples) {
    const worst: (Finding | undefined)[] = [];
    for (const { dialect, stage } of engines) {
      let declared: string | undefined;
      const findings = await findingsOf(dialect, async (executor) => {
        declared = await run(executor, stage);
      });
      if (declared) findings.unshift({ where: 'whole table', reason: declared });
      const ranked = Object.keys(PLACES).map((where) => findings.find((finding) => finding.where === where));
      worst.push(ranked.filter(Boolean).at(-1));
    }
    const reasons = new Set(worst.flatMap((finding) => finding?.reason ?? []));
    const places = worst.map((finding) => (finding ? PLACES[finding.where] : 'SQL'));
    if (reasons.size === 0) native.push(`\`${name}\``);
    else rows.push([`\`${name}\``, ...places, [...reasons].join('; ')]);
  }
  const table = rows.length === 0 ? [] : markdownTable(['name', ...Object.keys(DIALECTS), 'why'], rows);
  return [
    `## ${title}`,
    table,
    `${rows.length === 0 ? 'All' : 'The others'} are SQL on both: ${native.join(', ')}.`,
  ].flat();
}

export async function supportPage(): Promise<string> {
  const parts = [
    GENERATED,
    INTRODUCTION,
    ...(await sectionOf('Transformations', transformations.map(transformationExample))),
    ...(await sectionOf('Checks', validations.map(checkExample))),
    ...(await sectionOf('Functions', functionExamples())),
  ];
  return `${parts.join('\n\n')}\n`;
}
