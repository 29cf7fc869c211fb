import { rejectMistakes } from '../../../errors.js';
import { unknownColumn } from '../../../frame/column-errors.js';
import type { Frame } from '../../../frame/frame.js';
import type { TracedTables, TransformationStep } from '../transformation.js';

/** Column names, under the option that holds them. */
type NamesByOption = Readonly<Record<string, readonly string[]>>;

/**
 * For the methods in which pandas skips a column that a table lacks. So does the step, but a name that no selected
 * table has is a typo.
 */
export function inSomeTable(
  named: NamesByOption,
  step: TransformationStep,
  has = (frame: Frame, name: string): boolean => frame.has(name),
): TransformationStep {
  function check(selected: TracedTables): void {
    const frames = [...selected.values()];
    const [first] = frames;
    if (!first) return;
    const names = [...new Set(frames.flatMap((frame) => frame?.names ?? []))];
    rejectMistakes(
      Object.entries(named).flatMap(([option, given]) =>
        given
          .filter((name) => frames.every((frame) => frame && !has(frame, name)))
          .map((name) => ({ ...unknownColumn(name, first.key, names), at: [option] })),
      ),
    );
  }
  return {
    async run(selected, context) {
      check(selected);
      return step.run(selected, context);
    },
    trace(selected, context) {
      check(selected);
      return step.trace(selected, context);
    },
  };
}
