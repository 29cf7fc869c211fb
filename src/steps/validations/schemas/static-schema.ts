// A schema that we read and run ourselves: written in YAML or JSON, or exported by a JavaScript module.
import { type KeyPath, rejectMistakes, StagerunError } from '../../../errors.js';
import type { Field } from '../../../frame/expression/types.js';
import { checkAliases } from '../../schema/conflicts.js';
import { loadSchema, type SchemaArguments } from '../../schema/load-schema.js';
import { inside, Mistakes } from '../../schema/locator.js';
import type { ColumnSchema, TableSchema } from '../../schema/table-schema.js';
import { describes, promisedType } from '../../schema/table-schema.js';
import type { PlanContext } from '../../step.js';
import { sensitivityUnder, tasksOf } from '../check-tasks.js';
import { checks } from '../checks/registry.js';
import { type Policy, policyOptions, strictest } from '../policy.js';
import { type ValidationStep, validationStep } from '../validation.js';
import { applyAliases } from './aliases.js';
import { inspectColumns } from './column-tasks.js';
import { appliedTo, prepareIndex } from './index-levels.js';
import { arrange, describedColumns, type Layout, layoutTasks } from './layout.js';
import {
  type LocatedCheck,
  type PreparedColumn,
  policyWithin,
  prepareChecks,
  prepareColumn,
  withNested,
} from './prepare-column.js';

export interface SchemaStep extends ValidationStep {
  /** The columns that a table which passes is sure to have. A type that the schema leaves open is `unknown`. */
  readonly fields: readonly Field[];
  /** Those with `required: false`. */
  readonly optionalFields: readonly Field[];
  /** Whether it can have no columns but those. */
  readonly strict: boolean;
}

interface StaticSchemaStep extends SchemaStep {
  /** As it was read, with what it extends. */
  readonly written: TableSchema;
}

export interface SchemaUse {
  /** Where the source stands, for the `at` of problems. */
  readonly at?: KeyPath;
  /** Converts every column, as `coerce: true` would: for `load.schema`. */
  readonly typesTheFile?: boolean;
  /** Set for `validate_schema`, where a schema in Python does not change the table. */
  readonly isValidation?: boolean;
  /** What a failure does where the schema does not say. */
  readonly policy?: Policy;
  readonly arguments?: SchemaArguments;
}

/** `source` is a schema, its path, or `{from_yaml | from_json | import_from}`. Throws every mistake in it. */
export async function prepareStaticSchema(
  source: unknown,
  context: PlanContext,
  use: SchemaUse = {},
): Promise<StaticSchemaStep> {
  const mistakes = new Mistakes();
  const preparing = { context, mistakes };
  const reading = { vocabulary: { checks, policyOptions }, mistakes };
  const locate = inside((problem) => problem, ...(use.at ?? []));
  const schema = await loadSchema(source, locate, context, reading, use.arguments);
  if (!schema) throw new StagerunError('configuration', mistakes.problems);
  checkAliases(schema.columns, mistakes);
  const policy = policyWithin(use.policy ?? { action: 'error' }, schema, preparing);
  const coerce = use.typesTheFile === true || schema.coerce === true;
  const prepare = (column: ColumnSchema) =>
    prepareColumn({ ...column, coerce: coerce || column.coerce }, policy, preparing);
  const columns: PreparedColumn[] = [];
  for (const column of schema.columns)
    columns.push(
      await prepare(column.isIndex ? column : { ...column, dtypes: schema.dtypes ?? column.dtypes }),
    );
  const anyOther = schema.dtypes && (await prepare(anyOtherColumn(schema)));
  const tableChecks = await prepareChecks(schema.checks, 'table', policy, preparing);
  const index = schema.index && (await prepareIndex(schema.index, coerce, policy, preparing));
  rejectMistakes(mistakes.problems);
  for (const warning of mistakes.warnings) context.warn(warning);
  return { ...schemaStep({ ...schema, columns, index, policy }, tableChecks, anyOther), written: schema };
}

/** The `dtype` of a table also holds for the columns that it does not list. */
function anyOtherColumn({ dtypes = [], locate }: TableSchema): ColumnSchema {
  const flags = { nullable: true, required: false, coerce: false, isIndex: false, dropsInvalidRows: false };
  return { name: '', dtypes, ...flags, checks: [], fields: [], policy: {}, locate };
}

function schemaStep(
  layout: Layout,
  tableChecks: readonly LocatedCheck[],
  anyOther?: PreparedColumn,
): SchemaStep {
  const { columns } = layout;
  const unnamed = layout.index?.unnamed ?? [];
  const parts = [...unnamed, ...columns].flatMap(withNested);
  const ownChecks = [...parts.flatMap((part) => part.checks), ...tableChecks];
  const describing = (name: string) =>
    columns.filter((column) => column.alias === name || describes(column, name));
  const named = columns.filter(({ pattern }) => !pattern);
  return {
    ...validationStep({
      otherTables: [...new Set(ownChecks.flatMap(({ body }) => body.otherTables ?? []))],
      quarantines: [layout, ...parts, ...ownChecks].some((owner) => owner.policy.action === 'quarantine'),
      sensitivityOf(name) {
        const own = describing(name)
          .flatMap(withNested)
          .flatMap((part) => [part, ...part.checks]);
        const naming = ownChecks.filter(
          ({ body, groupby }) => body.columns?.includes(name) || groupby.includes(name),
        );
        return strictest([
          ...[layout, ...own, ...naming].map((owner) => owner.policy.sensitive),
          ...tableChecks.map((check) => sensitivityUnder(check, name)),
        ]);
      },
      masksSomething: [layout, ...parts, ...ownChecks].some((owner) => owner.policy.sensitive),
      aliases: columns.flatMap(({ name, alias }) => (alias === undefined ? [] : [[name, alias] as const])),
      checkNames: ownChecks.flatMap(({ name, locate }) =>
        name === undefined ? [] : { name, locate, mayRepeat: true },
      ),
      wantsText: (name) =>
        [...describing(name), ...(anyOther ? [anyOther] : [])].some(
          ({ dtypes }) => dtypes.length > 0 && dtypes.every((dtype) => promisedType(dtype) === 'string'),
        ),
      inspect(asItCame, context) {
        const { view: given, tasks: ofAliases } = applyAliases(columns, asItCame);
        const { levels = [], checks: ofIndex = [] } = layout.index
          ? appliedTo(layout.index, given.frame.index)
          : {};
        const withLevels = {
          ...layout,
          columns: [...levels.filter(({ name }) => given.names.includes(name)), ...columns],
        };
        const arranged = arrange(withLevels, given);
        const others = arranged.names.filter(
          (name) => anyOther && !withLevels.columns.some((column) => describes(column, name)),
        );
        const described = [
          ...describedColumns(withLevels, arranged.names),
          ...others.flatMap((name) => (anyOther ? [[name, anyOther] as const] : [])),
        ];
        const { view, tasks } = inspectColumns(described, arranged, context);
        const ofTable = [...ofIndex, ...tableChecks].flatMap((check) =>
          tasksOf(check, view, context, check.locate),
        );
        // A column that the schema lists and the table lacks has been reported once, or is optional.
        const isAbsent = (name: string) =>
          !view.names.includes(name) && named.some((column) => column.name === name);
        const canRun = [...tasks, ...ofTable].filter((task) => !task.reads?.some(isAbsent));
        return { view, tasks: [...ofAliases, ...layoutTasks(withLevels, view, given.names), ...canRun] };
      },
    }),
    fields: named.filter(({ required }) => required).map(fieldOf),
    optionalFields: named.filter(({ required }) => !required).map(fieldOf),
    strict: Boolean(layout.strict) && named.length === columns.length && unnamed.length === 0,
  };
}

function fieldOf({ name, dtypes }: PreparedColumn): Field {
  const types = new Set(dtypes.map(promisedType));
  const [type = 'unknown'] = types;
  return { name, type: types.size === 1 ? type : 'unknown' };
}
