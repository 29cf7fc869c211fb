// Keeps the values of sensitive columns out of what a run says.
import type { Problem } from '../errors.js';
import { call, cast, column } from '../expression/tree.js';
import type { Frame } from '../frame/frame.js';
import { MASK } from '../phrases.js';
import { type Plan, validationsOf } from '../plan/plan.js';
import { escapePattern } from '../source/escape-pattern.js';
import type { Tables } from '../steps/step.js';
import { cellsOf } from '../table/vector.js';
import type { ValidationStep } from '../validations/validation.js';

const WORD_PART = '[\\p{L}\\p{N}]';

export class Sensitivity {
  private readonly validations: readonly ValidationStep[];
  private readonly renamed = new Set<string>();

  constructor(
    plan: Plan,
    private readonly laterNames: (column: string) => Iterable<string> = () => [],
  ) {
    this.validations = validationsOf(plan);
  }

  get coversAny(): boolean {
    return this.validations.some(({ masksSomething }) => masksSomething);
  }

  /** Under any name that the column had, has or will have. */
  covers(column: string): boolean {
    return (
      this.renamed.has(column) ||
      [column, ...this.laterNames(column)].some((name) =>
        this.validations.some((step) => step.isSensitive(name)),
      )
    );
  }

  /** Call it after each step: a field forgets its former names when a later step changes its values. */
  noteRenamings(tables: Tables): void {
    for (const { name, formerNames = [] } of [...tables.values()].flatMap(({ fields }) => fields))
      if (formerNames.some((former) => this.covers(former))) this.renamed.add(name);
  }

  /** For a message that a user's function worded. It may quote any cell, and no column can be followed through it. */
  async strikeOut(problem: Problem, tables: Tables): Promise<Problem> {
    if (!this.coversAny) return problem;
    const quoted: string[] = [];
    for (const frame of tables.values()) {
      for (const name of frame.names) quoted.push(...(await valuesWithin(problem.message, frame, name)));
    }
    const longestFirst = quoted.filter((text) => text !== '').sort((a, b) => b.length - a.length);
    return { ...problem, message: longestFirst.reduce(withoutWord, problem.message) };
  }
}

async function valuesWithin(message: string, frame: Frame, name: string): Promise<string[]> {
  const { columns } = await frame
    .groupBy([])
    .select([['text', call('trim', cast(column(name), 'string'))]])
    .filter(call('greater', call('index_of', message, column('text')), -1))
    .distinct()
    .collect();
  return columns.flatMap(({ vector }) => cellsOf(vector).map(String));
}

function withoutWord(message: string, word: string): string {
  return message.replace(new RegExp(`(?<!${WORD_PART})${escapePattern(word)}(?!${WORD_PART})`, 'gu'), MASK);
}
