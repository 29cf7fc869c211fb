// The fields of structs and the items of lists. Batch by batch they become flat columns, checked as any other is.
import { memoryExecutor } from '../../../engines/memory/executor.js';
import { column } from '../../../frame/expression/tree.js';
import { type ColumnType, isTemporal } from '../../../frame/expression/types.js';
import { Frame } from '../../../frame/frame.js';
import { emptyTable, tableOf, vectorNamed } from '../../../frame/table/table.js';
import { columnFromValues, typeOfValue } from '../../../frame/table/values.js';
import type { Vector } from '../../../frame/table/vector.js';
import { isMapping } from '../../../yaml/option.js';
import type { RunContext } from '../../step.js';
import { RowVerdicts } from '../boolean-results.js';
import { findAll } from '../count-failures.js';
import { everyCase } from '../failure-cases.js';
import type { Inspection, Task } from '../validation.js';
import { View } from '../view.js';
import type { PreparedColumn } from './prepare-column.js';

type Inspector = (schema: PreparedColumn, name: string, view: View) => Inspection;

interface Member {
  readonly row: number;
  readonly value: unknown;
}

export function nestedTasks(parent: PreparedColumn, name: string, view: View, inspect: Inspector): Task[] {
  const children = [
    ...parent.fields.map((schema) => ({
      schema,
      path: `${name}.${schema.name}`,
      membersOf: fieldIn(schema),
    })),
    ...(parent.items ? [{ schema: parent.items, path: `${name}[]`, membersOf: itemsIn }] : []),
  ];
  return children.flatMap(({ schema, path, membersOf }) => {
    const tasksOn = (frame: Frame) => {
      // JSON has no dates, so text that spells one will do.
      const coerce = frame.fields[0]?.type === 'string' && schema.dtypes.some(({ type }) => isTemporal(type));
      return inspect({ ...schema, coerce }, path, View.of(frame));
    };
    const templates = tasksOn(view.frame.from(emptyTable([{ name: path, type: 'unknown' }]))).tasks;
    let checked: Promise<RowVerdicts[]> | undefined;

    async function checkRows(run: RunContext): Promise<RowVerdicts[]> {
      const verdicts = templates.map(() => new RowVerdicts());
      let start = 0;
      for await (const batch of view.rows.select([name]).batches()) {
        const reasons = templates.map(() => new Map<number, string>());
        for (const members of membersByType(vectorNamed(batch, name), start, membersOf)) {
          const table = tableOf([columnFromValues(path, members.length, (at) => members[at]?.value)]);
          const inspection = tasksOn(Frame.of(memoryExecutor, table, view.frame.key));
          await checkMembers(members, inspection, reasons, run);
        }
        for (const [index, failing] of reasons.entries())
          for (const [row, reason] of failing) verdicts[index]?.fail(row, reason);
        start += batch.rowCount;
      }
      return verdicts;
    }

    return templates.map(
      (template, index): Task => ({
        check: template.check,
        name: template.name,
        columns: [name],
        path: template.path ?? path,
        dimension: template.dimension,
        policy: template.policy,
        frame: view.rows,
        locate: template.locate,
        rules: () => [],
        async rulesFromRows(run) {
          checked ??= checkRows(run);
          const rule = (await checked)[index]?.ruleFor(view.rows, `has a value that fails ${template.check}`);
          return rule ? [{ ...rule, value: column(name) }] : [];
        },
      }),
    );
  });
}

async function checkMembers(
  members: readonly Member[],
  { tasks, view }: Inspection,
  reasons: readonly Map<number, string>[],
  run: RunContext,
): Promise<void> {
  for (const finding of (await findAll(view.rows, tasks, run)).findings) {
    const failing = reasons[tasks.indexOf(finding.task)];
    const fail = (member: Member | undefined, reason: string) => member && failing?.set(member.row, reason);
    if ('verdict' in finding && !finding.verdict.passed) {
      const { problem, message } = finding.verdict;
      for (const member of members)
        fail(member, problem?.message.replace(/^column ".*" is/s, 'is') ?? message);
    }
    for await (const cases of everyCase(finding, run))
      for (const { row, reason } of cases) fail(members[row - 1], reason);
  }
}

/** A required field that is absent is a missing value. */
function fieldIn({ name, required }: PreparedColumn): (cell: unknown) => readonly unknown[] {
  return (cell) => {
    if (!isMapping(cell)) return [];
    return Object.hasOwn(cell, name) ? [cell[name]] : required ? [null] : [];
  };
}

function itemsIn(cell: unknown): readonly unknown[] {
  return Array.isArray(cell) ? cell : [];
}

/** Groups the values by type, so that each is checked as its own type and not as a common one. */
function membersByType(
  vector: Vector,
  start: number,
  membersOf: (cell: unknown) => readonly unknown[],
): Member[][] {
  const groups = new Map<ColumnType, Member[]>();
  for (let row = 0; row < vector.length; row++) {
    for (const value of membersOf(vector.get(row))) {
      const type = typeOfValue(value);
      const members = groups.get(type) ?? [];
      groups.set(type, members);
      members.push({ row: start + row, value });
    }
  }
  return [...groups.values()];
}
