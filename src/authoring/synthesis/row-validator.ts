// Checks rows as `stagerun validate` would: written as CSV, read back, and validated.
import { appendFileSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onInterrupt } from '../../cleanup.js';
import { writeTable } from '../../formats/formats.js';
import { columnOf, tableOf } from '../../frame/table/table.js';
import { silentLog } from '../../log.js';
import { loadSingleFile } from '../../run/single-file.js';
import { validateFrame } from '../../run/validate-table.js';
import type { CheckResult } from '../../steps/validations/result.js';
import type { SchemaStep } from '../../steps/validations/schemas/static-schema.js';
import {
  makeTemporaryFolder,
  removeAbandonedFolders,
  removeTemporaryFolder,
} from '../../temporary-folder.js';
import type { Row } from './row-maker.js';

export class RowValidator {
  private readonly folder = makeTemporaryFolder(tmpdir());
  private readonly stopListening = onInterrupt(() => this.close());
  private readonly batchPath = join(this.folder, 'rows.csv');
  private readonly keptPath = join(this.folder, 'synthetic.csv');

  constructor(
    private readonly schema: SchemaStep,
    private readonly names: readonly string[],
  ) {
    removeAbandonedFolders(tmpdir());
  }

  async csvOf(rows: readonly Row[], header: boolean): Promise<Uint8Array> {
    await this.write(rows, header);
    return readFileSync(this.batchPath);
  }

  /** The checks that fail, whatever their `on_failure`, of those that `isSelected` selects. */
  async failuresIn(rows: readonly Row[], isSelected: (check: string) => boolean): Promise<CheckResult[]> {
    await this.write(rows, true);
    return this.validate(this.batchPath, isSelected);
  }

  keep(csv: Uint8Array): void {
    appendFileSync(this.keptPath, csv);
  }

  failuresInKept(isSelected: (check: string) => boolean): Promise<CheckResult[]> {
    return this.validate(this.keptPath, isSelected);
  }

  close(): void {
    this.stopListening();
    removeTemporaryFolder(this.folder);
  }

  private async write(rows: readonly Row[], header: boolean): Promise<void> {
    const columns = this.names.map((name, index) =>
      columnOf(
        { name, type: 'string' },
        rows.map((row) => row[index] ?? null),
      ),
    );
    const file = { path: this.batchPath, name: this.batchPath, format: 'csv', options: { header } };
    await writeTable(file, {
      fields: columns,
      async *batches() {
        yield tableOf(columns);
      },
    });
  }

  private async validate(path: string, isSelected: (check: string) => boolean): Promise<CheckResult[]> {
    const inspect: SchemaStep['inspect'] = (given, context) => {
      const { view, tasks } = this.schema.inspect(given, context);
      return { view, tasks: tasks.filter(({ check }) => isSelected(check)) };
    };
    const { results } = await validateFrame(
      { ...this.schema, inspect },
      silentLog,
      async (context, origins) => (await loadSingleFile(path, {}, context, origins)).named('synthetic'),
    );
    return results.filter(({ status }) => status !== 'passed');
  }
}
