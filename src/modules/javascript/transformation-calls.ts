import type { ColumnTable } from 'arquero';
import type { Field } from '../../frame/expression/types.js';
import type { Frame } from '../../frame/frame.js';
import { emptyTable } from '../../frame/table/table.js';
import type { Tables } from '../../steps/step.js';
import type { Mapping } from '../../yaml/mapping.js';
import type { UserFunction } from '../user-function.js';
import { loadBridge } from './function.js';
import { onlyOf, type Result, resultsIn } from './results.js';

/** So many stored batches are merged into one, which keeps an engine's queries short. */
const BATCHES_PER_MERGE = 32;

/** Hands frames to a function as arquero tables, and makes frames of what it returns. */
export class TransformationCalls {
  constructor(
    private readonly fn: UserFunction,
    private readonly optionsFor: (key?: string) => Mapping,
    private readonly returnKeys: readonly string[] | undefined,
    private readonly declaredOutput: readonly Field[] | undefined,
  ) {}

  async withOne(key: string, frame: Frame): Promise<[string, Frame][]> {
    const table = await (await loadBridge()).toArquero(frame);
    const results = await this.call(key, table);
    return Promise.all(
      results.map(async ([own, result]) => [own, await this.frameOf(result, frame.named(own), table)]),
    );
  }

  async withAll(selected: Tables): Promise<[string, Frame][]> {
    const [first] = selected.values();
    if (!first) return [];
    const { toArquero } = await loadBridge();
    const tables = new Map<string, ColumnTable>();
    for (const [key, frame] of selected) tables.set(key, await toArquero(frame));
    const keys = this.returnKeys ?? [...selected.keys()];
    const returned = await this.fn.call(Object.fromEntries(tables), this.optionsFor());
    return Promise.all(
      resultsIn(returned, this.fn.name, keys, onlyOf(keys)).map(async ([key, result]) => [
        key,
        await this.frameOf(
          result,
          (selected.get(key) ?? first).named(key),
          tables.get(key),
          [...tables.values()].filter((table) => table !== tables.get(key)),
        ),
      ]),
    );
  }

  async inBatches(key: string, frame: Frame): Promise<[string, Frame][]> {
    const stacks = new Map<string, { merged: Frame[]; recent: Frame[] }>();
    for await (const table of (await loadBridge()).toArqueroBatches(frame)) {
      for (const [own, result] of await this.call(key, table)) {
        const stack = stacks.get(own) ?? { merged: [], recent: [] };
        stacks.set(own, stack);
        if (isBlank(result)) continue;
        stack.recent.push(await (await this.frameOf(result, frame.named(own), table)).materialise());
        if (stack.recent.length === BATCHES_PER_MERGE)
          stack.merged.push(await this.stacked(stack.recent.splice(0), frame).materialise());
      }
    }
    return [...stacks].map(([own, { merged, recent }]) => [
      own,
      this.stacked([...merged, ...recent], frame.named(own)),
    ]);
  }

  private async call(key: string, table: ColumnTable): Promise<[string, Result][]> {
    const returned = await this.fn.call(table, this.optionsFor(key));
    return resultsIn(
      returned,
      this.fn.name,
      this.returnKeys,
      this.returnKeys ? onlyOf(this.returnKeys) : key,
    );
  }

  private async frameOf(
    result: Result,
    like: Frame,
    given: ColumnTable | undefined,
    others?: readonly ColumnTable[],
  ): Promise<Frame> {
    return isBlank(result)
      ? this.stacked([], like)
      : (await loadBridge()).toFrame(result, like, given, others);
  }

  /** With no rows to tell the columns, they are those of the output schema, or else of the input. */
  private stacked([first, ...others]: readonly Frame[], like: Frame): Frame {
    return first ? first.concat(others) : like.from(emptyTable(this.declaredOutput ?? like.fields));
  }
}

/** `[]`, and the table that arquero makes from it, say nothing about the columns. */
function isBlank(result: Result): boolean {
  return ('numCols' in result ? result.numCols() : result.length) === 0;
}
