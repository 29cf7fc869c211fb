import { runError } from '../errors.js';
import { type Frame, position, scratchName } from '../frame/frame.js';
import { silentLog } from '../log.js';
import type { RunContext } from '../steps/step.js';
import {
  RowVerdicts,
  reduced,
  reductionOptions,
  singleVerdict,
} from '../steps/validations/boolean-results.js';
import { declareCheck } from '../steps/validations/declare-check.js';
import { strictest } from '../steps/validations/policy.js';
import type { Rule } from '../steps/validations/rule.js';
import { runValidations } from '../steps/validations/run-validations.js';
import type { Subject } from '../steps/validations/subject.js';
import { type Validation, type ValidationStep, validationStep } from '../steps/validations/validation.js';
import { checkOptions } from '../yaml/check-options.js';
import { childOf, type Mapping, mapOver } from '../yaml/mapping.js';
import { anything, openObject, optional, type ValuesOf } from '../yaml/option.js';
import type { Modules } from './modules.js';
import { asDeclared, type InputSchema, inputSchemaOf } from './typed-input.js';
import { callOptions, optionsForCalls, type UserFunction, wantsBatches } from './user-function.js';
import { readRowVerdicts } from './verdicts.js';

const options = { ...callOptions, ...reductionOptions };
const shape = openObject(callOptions);
const ROW = scratchName('selected row');

export function customValidation(modules: Modules): Validation {
  const check = declareCheck({
    id: 'custom',
    summary:
      'Calls a function of your own, which gives a boolean, or one for each row. Other keys become its options.',
    dimension: 'validity',
    columns: 'none',
    takesOtherOptions: true,
    options: {
      ...options,
      name: optional(anything, 'Its name in every report, if it is text. The function gets it too.'),
    },
    example: { import_from: 'checks.isPlausible', most: 120 },
    async prepare(step, context) {
      const fn = modules.userFunction(step.import_from, await context.importExport(step.import_from));
      const optionsFor = optionsForCalls(step, options, context.item);
      const validator = new Validator(fn, step, optionsFor, await inputSchemaOf(fn, context));
      return { readsEveryColumn: true, rulesFromRows: (subject, run) => validator.validate(subject, run) };
    },
  });
  return {
    ...check,
    async prepare(given, context) {
      const own = await check.prepare(given, context);
      const name = checkOptions(shape, given).import_from;
      const input = await inputSchemaOf(
        modules.userFunction(name, await context.importExport(name)),
        context,
      );
      return inTurn([...(input ? [input] : []), named(own, name)]);
    },
  };
}

/** Reports then name the function, which tells one custom validation from another. */
function named(step: ValidationStep, check: string): ValidationStep {
  return {
    ...step,
    checkNames: step.checkNames?.map((name) => ({ ...name, mayRepeat: true })),
    inspect(given, context) {
      const { view, tasks } = step.inspect(given, context);
      return { view, tasks: tasks.map((task) => ({ ...task, check })) };
    },
  };
}

function inTurn(steps: readonly ValidationStep[]): ValidationStep {
  return validationStep({
    otherTables: steps.flatMap(({ otherTables }) => otherTables),
    quarantines: steps.some(({ quarantines }) => quarantines),
    sensitivityOf: (name) => strictest(steps.map((step) => step.sensitivityOf(name))),
    masksSomething: steps.some(({ masksSomething }) => masksSomething),
    aliases: steps.flatMap(({ aliases = [] }) => aliases),
    checkNames: steps.flatMap(({ checkNames = [] }) => checkNames),
    wantsText: (name) => steps.some((step) => step.wantsText(name)),
    inspect: (view, context) =>
      steps.reduce<ReturnType<ValidationStep['inspect']>>(
        (before, step) => {
          const after = step.inspect(before.view, context);
          return { view: after.view, tasks: [...before.tasks, ...after.tasks] };
        },
        { view, tasks: [] },
      ),
  });
}

class Validator {
  private readonly batch: boolean;
  private readonly resultsForAll = new WeakMap<object, Promise<unknown>>();

  constructor(
    private readonly fn: UserFunction,
    private readonly step: ValuesOf<typeof options> & Mapping,
    private readonly optionsFor: (key?: string) => Mapping,
    private readonly input: InputSchema,
  ) {
    this.batch = wantsBatches(step, fn);
  }

  async validate(subject: Subject, context: RunContext): Promise<Rule> {
    const { fn, step } = this;
    if (!(await this.meetsInput(subject.frame.select(subject.names), context)))
      return {
        passed: false,
        message: 'it was not called, because the table does not meet its input schema',
      };
    // With `when`, the function sees just the selected rows.
    const [when] = step.pass_dict_to_fn ? [] : subject.scope;
    const selected =
      when &&
      (await subject.frame
        .derive([[ROW, position]])
        .filter(when)
        .select([ROW])
        .collect());
    const rowNumbers = selected?.columns[0]?.vector;
    const verdicts = new RowVerdicts();
    let start = 0;
    for await (const [returned, rowCount] of this.results(subject, context)) {
      if (typeof returned === 'boolean' && !this.batch) return singleVerdict(returned, step);
      if (typeof returned === 'boolean')
        throw runError(`${fn.name} returned one boolean for a batch`, {
          hint: 'return one for each row, or unset "batch"',
        });
      readRowVerdicts(returned, { name: fn.name, rowCount, expected: step.expected ?? true }, (row, reason) =>
        verdicts.fail(Number(rowNumbers?.get(start + row) ?? start + row), reason),
      );
      start += rowCount;
    }
    return reduced(verdicts.ruleFor(subject.frame, `fails ${fn.name}`), step);
  }

  /** The schema reports its own failures. This keeps the function from crashing on them first. */
  private async meetsInput(frame: Frame, context: RunContext): Promise<boolean> {
    if (!this.input) return true;
    const validations = [{ step: this.input, keys: [frame.key] }];
    return (await runValidations(new Map([[frame.key, frame]]), validations, { ...context, log: silentLog }))
      .passed;
  }

  private async *results(
    subject: Subject,
    context: RunContext,
  ): AsyncGenerator<[returned: unknown, rowCount: number]> {
    const { key } = subject.frame;
    if (this.step.pass_dict_to_fn) {
      const all = this.resultsForAll.get(context.stage) ?? this.callWithAll(subject);
      this.resultsForAll.set(context.stage, all);
      const own = childOf(await all, key) ?? (await all);
      if (typeof own !== 'boolean' && own === (await all) && subject.selectedKeys.length > 1) {
        throw runError(`${this.fn.name} returned no verdict for table "${key}"`, {
          hint: 'return one boolean, or an object with the verdicts for each key',
        });
      }
      yield [own, await subject.frame.count()];
      return;
    }
    const frame = asDeclared(subject.selected.select(subject.names), this.input);
    yield* this.fn.validate(
      { tables: frame, options: this.optionsFor(key), inBatches: this.batch },
      this.step,
    );
  }

  private async callWithAll({ selectedKeys, table }: Subject): Promise<unknown> {
    const input = { tables: mapOver(selectedKeys, table), options: this.optionsFor() };
    for await (const [returned] of this.fn.validate(input, this.step)) return returned;
    return undefined;
  }
}
