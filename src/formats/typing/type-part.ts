// What a thread does for `typeInParts`.
import type { TextVector, Vector } from '../../frame/table/vector.js';
import type { Task } from '../../threads/task.js';
import type { TypingRules } from './rules.js';
import { type InferredType, TypeInference } from './type-inference.js';
import { readVector } from './type-text.js';

interface TextPart {
  readonly part: TextVector;
  readonly rules: TypingRules;
}

/** Whether an inference that has seen the examples learns nothing from the part. Nor then does one that has seen more. */
export const addsNothing: Task<TextPart & { readonly examples: readonly TextVector[] }, boolean> = {
  name: 'addsNothing',
  run({ examples, part, rules }) {
    const inference = new TypeInference(rules);
    for (const few of examples) inference.isChangedBy(few);
    return !inference.isChangedBy(part);
  },
};

export const readTextPart: Task<TextPart & { readonly inferred: InferredType }, Vector> = {
  name: 'readTextPart',
  run: ({ part, inferred, rules }) => readVector(part, inferred, rules),
};
