import type { Frame } from '../../../frame/frame.js';
import { type Substitution, substitute, traceSubstitutions } from '../substitution.js';
import { eachTableWithRows, type TransformationStep } from '../transformation.js';

/** A step that swaps values where they stand. */
export function substitutionStep(substitutionsFor: (frame: Frame) => Substitution[]): TransformationStep {
  const needed = (frame: Frame): Substitution[] =>
    substitutionsFor(frame).filter(({ swaps }) => swaps.length > 0);
  return eachTableWithRows(
    async (frame, { log }) => frame.derive(await substitute(frame, needed(frame), log)),
    (frame) => frame.derive(traceSubstitutions(needed(frame))),
  );
}
