import type { RowSource } from '../../formats/format.js';
import type { Cell, Field } from '../../frame/expression/types.js';
import { columnOf, type Table, tableOf } from '../../frame/table/table.js';
import type { FailureCase } from '../../steps/validations/report-format.js';
import type { CheckResult } from '../../steps/validations/result.js';
import { failingGroups, groupLabel } from './case-text.js';

type Failure = Partial<FailureCase>;

const COLUMNS: readonly (Field & { cellOf(failure: Failure, result: CheckResult): Cell | undefined })[] = [
  { name: 'table', type: 'string', cellOf: (_, { table }) => table },
  { name: 'check', type: 'string', cellOf: (_, { name, check }) => name ?? check },
  { name: 'column', type: 'string', cellOf: (_, { column }) => column },
  { name: 'status', type: 'string', cellOf: (_, { status }) => status },
  { name: 'row', type: 'integer', cellOf: ({ row }) => row },
  { name: 'file', type: 'string', cellOf: ({ file }) => file },
  { name: 'line', type: 'integer', cellOf: ({ line }) => line },
  { name: 'value', type: 'unknown', cellOf: ({ value }) => value },
  { name: 'reason', type: 'string', cellOf: ({ reason }) => reason },
];

/** A row for every failing cell, in batches, and one for each failing check of a whole table, or group of one. */
export function failureRows(results: readonly CheckResult[]): RowSource {
  return {
    fields: COLUMNS,
    async *batches() {
      for (const result of results) {
        if (result.level === 'table' && result.status !== 'passed') {
          const groups = failingGroups(result).map((group) => ({
            value: groupLabel(group),
            reason: group.message,
          }));
          yield batchOf(groups.length > 0 ? groups : [{ reason: result.message }], result);
        }
        for await (const cases of result.everyCase()) yield batchOf(cases, result);
      }
    },
  };
}

function batchOf(failures: readonly Failure[], result: CheckResult): Table {
  return tableOf(
    COLUMNS.map(({ cellOf, ...field }) =>
      columnOf(
        field,
        failures.map((failure) => cellOf(failure, result) ?? null),
      ),
    ),
  );
}
