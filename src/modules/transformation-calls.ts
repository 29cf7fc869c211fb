import type { Field } from '../frame/expression/types.js';
import type { Frame } from '../frame/frame.js';
import { emptyTable } from '../frame/table/table.js';
import type { Tables } from '../steps/step.js';
import type { Mapping } from '../yaml/mapping.js';
import { onlyOf } from './returned-keys.js';
import type { Input, UserFunction, WantedFrames } from './user-function.js';

/** So many stored batches are merged into one, which keeps an engine's queries short. */
const BATCHES_PER_MERGE = 32;

/** Hands frames to a function, and gives the frames that it returns under their keys. */
export class TransformationCalls {
  constructor(
    private readonly fn: UserFunction,
    private readonly optionsFor: (key?: string) => Mapping,
    private readonly returnKeys: readonly string[] | undefined,
    private readonly declaredOutput: readonly Field[] | undefined,
  ) {}

  withOne(key: string, frame: Frame): Promise<[string, Frame][]> {
    return this.once({ tables: frame, options: this.optionsFor(key) }, this.wantedOfOne(key, frame));
  }

  async withAll(selected: Tables): Promise<[string, Frame][]> {
    const [first] = selected.values();
    if (!first) return [];
    const keys = this.returnKeys ?? [...selected.keys()];
    const like = (key: string): Frame => (selected.get(key) ?? first).named(key);
    return this.once({ tables: selected, options: this.optionsFor() }, { keys, key: onlyOf(keys), like });
  }

  async inBatches(key: string, frame: Frame): Promise<[string, Frame][]> {
    const stacks = new Map<string, { merged: Frame[]; recent: Frame[] }>();
    const input = { tables: frame, options: this.optionsFor(key), inBatches: true };
    for await (const [own, result] of this.fn.transform(input, this.wantedOfOne(key, frame.groupBy([])))) {
      const stack = stacks.get(own) ?? { merged: [], recent: [] };
      stacks.set(own, stack);
      if (!result) continue;
      stack.recent.push(await result.materialise());
      if (stack.recent.length === BATCHES_PER_MERGE)
        stack.merged.push(await this.stacked(stack.recent.splice(0), frame).materialise());
    }
    return [...stacks].map(([own, { merged, recent }]) => [
      own,
      this.stacked([...merged, ...recent], frame.named(own)),
    ]);
  }

  private wantedOfOne(key: string, frame: Frame): WantedFrames {
    const keys = this.returnKeys;
    return { keys, key: keys ? onlyOf(keys) : key, like: (own) => frame.named(own) };
  }

  private async once(input: Input, wanted: WantedFrames): Promise<[string, Frame][]> {
    const results: [string, Frame][] = [];
    for await (const [key, frame] of this.fn.transform(input, wanted))
      results.push([key, frame ?? this.stacked([], wanted.like(key))]);
    return results;
  }

  /** With no rows to tell the columns, they are those of the output schema, or else of the input. */
  private stacked([first, ...others]: readonly Frame[], like: Frame): Frame {
    return first ? first.concat(others) : like.from(emptyTable(this.declaredOutput ?? like.fields));
  }
}
