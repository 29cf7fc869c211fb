// Which columns of a stage are sensitive, and why.
import type { Frame } from '../frame/frame.js';
import { ancestryOf } from '../frame/lineage.js';
import type { Tables } from '../steps/step.js';
import { strictest } from '../steps/validations/policy.js';
import type { ValidationStep } from '../steps/validations/validation.js';
import { nhsColumnsAmong } from './nhs-columns.js';

const WAY_OUT = '("sensitive: false" on a check shows it)';

export const REASONS = {
  declared: 'declared sensitive',
  nhs: `a column of NHS numbers ${WAY_OUT}`,
  some: `only what reads as an NHS number ${WAY_OUT}`,
  derived: `made from a sensitive column ${WAY_OUT}`,
  later: 'a later step may make a sensitive column from it',
  nameless: 'its file seems to have no header, so it may be a sensitive column',
} as const;

export class Sensitivity {
  readonly isAnyDeclared: boolean;
  /** Columns of NHS numbers, and those that were made from a sensitive column. */
  private readonly inferred = new Map<string, string>();
  /** For each name in a schema's `alias`, all that the column has. */
  private readonly synonyms = new Map<string, string[]>();

  constructor(
    private readonly validations: readonly Pick<
      ValidationStep,
      'sensitivityOf' | 'masksSomething' | 'aliases'
    >[],
    private readonly laterNames: (column: string) => Iterable<string> = () => [],
  ) {
    this.isAnyDeclared = validations.some(({ masksSomething }) => masksSomething);
    for (const pair of validations.flatMap(({ aliases = [] }) => aliases)) {
      const names = [...new Set(pair.flatMap((name) => this.namesOf(name)))];
      for (const name of names) this.synonyms.set(name, names);
    }
  }

  get coversAny(): boolean {
    return this.isAnyDeclared || this.inferred.size > 0;
  }

  /** Under any name that the column had, has or will have. Undefined if it is not sensitive. */
  reasonFor(column: string): string | undefined {
    const declared = this.declared(column);
    if (declared === undefined)
      return this.namesOf(column)
        .map((name) => this.inferred.get(name))
        .find(Boolean);
    return declared ? REASONS.declared : undefined;
  }

  /** The column's `sensitive`, if it has one. */
  declared(column: string): boolean | undefined {
    const under = (name: string) =>
      strictest(this.namesOf(name).flatMap((one) => this.validations.map((step) => step.sensitivityOf(one))));
    return this.namesOf(column).some((name) => [...this.laterNames(name)].some(under)) || under(column);
  }

  private namesOf(column: string): readonly string[] {
    return this.synonyms.get(column) ?? [column];
  }

  /** Call it for rows that come from a file, or from a step that `bringsNewValues`. */
  async noteNhsNumbers(frame: Frame): Promise<void> {
    const open = frame.fields.filter(
      ({ name }) => this.declared(name) === undefined && !this.inferred.has(name),
    );
    for (const name of await nhsColumnsAmong(frame, open)) this.inferred.set(name, REASONS.nhs);
  }

  /** Call it after each step: a user's function gives back columns that have forgotten their past. */
  noteLineage(tables: Tables): void {
    if (!this.coversAny) return;
    const derived = [...tables.values()]
      .flatMap((frame) => frame.fields)
      .filter(
        (field) => !this.inferred.has(field.name) && ancestryOf(field).some((one) => this.reasonFor(one)),
      );
    for (const { name } of derived) this.inferred.set(name, REASONS.derived);
  }
}
