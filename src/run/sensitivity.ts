// Keeps the values of sensitive columns out of what a run says.
import type { Problem } from '../errors.js';
import { call, cast, column } from '../frame/expression/tree.js';
import type { Frame } from '../frame/frame.js';
import { ancestryOf } from '../frame/lineage.js';
import { cellsOf } from '../frame/table/vector.js';
import { MASK } from '../messages.js';
import type { Tables } from '../steps/step.js';
import { strictest } from '../steps/validations/policy.js';
import type { ValidationStep } from '../steps/validations/validation.js';
import { escapePattern } from '../yaml/escape-pattern.js';
import { nhsColumnsAmong } from './report/profile/nhs-columns.js';

const WORD_PART = '[\\p{L}\\p{N}]';

export class Sensitivity {
  /** Columns of NHS numbers, and those that were made from a sensitive column. */
  private readonly inferred = new Set<string>();
  private readonly isAnyDeclared: boolean;

  constructor(
    private readonly validations: readonly ValidationStep[],
    private readonly laterNames: (column: string) => Iterable<string> = () => [],
  ) {
    this.isAnyDeclared = validations.some(({ masksSomething }) => masksSomething);
  }

  /** Under any name that the column had, has or will have. */
  readonly covers = (column: string): boolean => this.declared(column) ?? this.inferred.has(column);

  /** For loads and transformations: a later step may make a sensitive column out of any other. */
  readonly mayCover = (column: string): boolean => this.isAnyDeclared || this.covers(column);

  /** Call it for rows that come from a file, or from a step that `bringsNewValues`. */
  async noteNhsNumbers(frame: Frame): Promise<void> {
    const open = frame.fields.filter(
      ({ name }) => this.declared(name) === undefined && !this.inferred.has(name),
    );
    for (const name of await nhsColumnsAmong(frame, open)) this.inferred.add(name);
  }

  /** Call it after each step: a user's function gives back columns that have forgotten their past. */
  noteLineage(tables: Tables): void {
    if (!this.isAnyDeclared && this.inferred.size === 0) return;
    const fields = [...tables.values()].flatMap((frame) => frame.fields);
    for (const { name } of fields.filter((field) => ancestryOf(field).some(this.covers)))
      this.inferred.add(name);
  }

  /** For a message that a user's function worded. It may quote any cell, and no column can be followed through it. */
  async redact(problem: Problem, tables: Tables): Promise<Problem> {
    const quoted: string[] = [];
    for (const frame of tables.values()) {
      for (const name of frame.names.filter(this.mayCover))
        quoted.push(...(await valuesWithin(problem.message, frame, name)));
    }
    const longestFirst = quoted.filter((text) => text !== '').sort((a, b) => b.length - a.length);
    return { ...problem, message: longestFirst.reduce(withoutWord, problem.message) };
  }

  private declared(column: string): boolean | undefined {
    const under = (name: string) => strictest(this.validations.map((step) => step.sensitivityOf(name)));
    return [...this.laterNames(column)].some(under) || under(column);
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
