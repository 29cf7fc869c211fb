import type { Frame } from '../../frame/frame.js';
import { Sensitivity } from '../../gate/sensitivity.js';
import type { Output } from '../../plan/plan.js';
import type { FileStages } from './file-stages.js';

/** With the one output that the table is. */
export interface TableStages extends FileStages {
  readonly output?: Output;
}

/** A column is sensitive if it is so by a stage that writes or loads either version, or by `--sensitive`. */
export class OutputSensitivity extends Sensitivity {
  constructor(
    private readonly versions: readonly TableStages[],
    named: readonly string[],
  ) {
    super([
      { sensitivityOf: (name) => named.includes(name) || undefined, masksSomething: named.length > 0 },
      ...versions
        .flatMap(({ sensitiveToReaders }) => sensitiveToReaders)
        .map((isSensitive) => ({
          sensitivityOf: (name: string) => isSensitive(name) || undefined,
          masksSomething: true,
        })),
      ...versions.flatMap(({ stage }) =>
        stage
          ? {
              sensitivityOf: (name: string) => stage.sensitivity.declared(name),
              masksSomething: stage.sensitivity.isAnyDeclared,
            }
          : [],
      ),
    ]);
  }

  override async noteNhsNumbers(frame: Frame): Promise<void> {
    await super.noteNhsNumbers(frame);
    for (const { stage } of this.versions) await stage?.note(frame);
  }

  override reasonFor(column: string): string | undefined {
    if (this.declared(column) === false) return undefined;
    const reasons = this.versions.map(({ stage, output, mistakeIn }) =>
      mistakeIn === undefined
        ? stage?.reasonToMask(output, column)
        : `a stage in ${mistakeIn} cannot be planned, so its sensitive columns are not known ("stagerun check" says why)`,
    );
    return super.reasonFor(column) ?? reasons.find((reason) => reason !== undefined);
  }
}
