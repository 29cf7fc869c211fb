/** A place in a file, counted from 1. */
export interface Position {
  readonly file: string;
  readonly line: number;
  readonly column?: number;
  /** The text of the line, shown under the message. Never a line of the user's data. */
  readonly sourceLine?: string;
}

/** The keys and indices that lead to a value inside a YAML or JSON document. */
export type KeyPath = readonly (string | number)[];

/** One thing that is wrong, in the user's terms. */
export interface Problem {
  readonly message: string;
  /** The way out. */
  readonly hint?: string;
  readonly position?: Position;
  /** For code that does not know the file: the option at fault. A caller that does turns it into a position. */
  readonly at?: KeyPath;
  /** Likewise: the name at fault, to be looked for under `at`. */
  readonly mention?: string;
  /** Set where a column does not exist, for callers that know what became of it. */
  readonly missingColumn?: { readonly name: string; readonly table: string };
}

/** `validation`: the data failed a check. `configuration`: the stage is wrong. `run`: an input, step or output failed. */
export type ErrorKind = 'validation' | 'configuration' | 'run';

/** An error that users see. It is printed without a stack trace. */
export class StagerunError extends Error {
  override readonly name = 'StagerunError';
  readonly kind: ErrorKind;
  readonly problems: readonly Problem[];

  constructor(kind: ErrorKind, problems: readonly Problem[], options?: ErrorOptions) {
    super(problems.map(summarise).join('\n'), options);
    this.kind = kind;
    this.problems = problems;
  }
}

type Details = Omit<Problem, 'message'>;

export function configurationError(message: string, details: Details = {}): StagerunError {
  return new StagerunError('configuration', [{ message, ...details }]);
}

export function runError(message: string, details: Details = {}): StagerunError {
  return new StagerunError('run', [{ message, ...details }]);
}

/** Throws all the mistakes at once, if there are any. */
export function rejectMistakes(problems: readonly Problem[]): void {
  if (problems.length > 0) throw new StagerunError('configuration', problems);
}

/** The problems of a caught error. Any other error is a fault of ours, and is thrown on. */
export function problemsOf(error: unknown): readonly Problem[] {
  if (error instanceof StagerunError) return error.problems;
  throw error;
}

/** Gives undefined, and adds to `problems`, if `action` finds any. */
export function attempt<Result>(problems: Problem[], action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    problems.push(...problemsOf(error));
    return undefined;
  }
}

/** A caught error as a mistake in the stage, with each of its problems changed. */
export function restated(error: unknown, change: (problem: Problem) => Problem): StagerunError {
  return new StagerunError('configuration', problemsOf(error).map(change));
}

/** A problem of the part that stands at `at`, as the whole sees it. */
export function under(at: KeyPath, problem: Problem): Problem {
  return { ...problem, at: [...at, ...(problem.at ?? [])] };
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The code of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

export function formatPosition({ file, line, column }: Position): string {
  return column === undefined ? `${file}:${line}` : `${file}:${line}:${column}`;
}

/** For where a problem has only one line. */
export function withHint({ message, hint }: Problem): string {
  return hint ? `${message} (${hint})` : message;
}

function summarise(problem: Problem): string {
  return `${problem.position ? `${formatPosition(problem.position)}: ` : ''}${withHint(problem)}`;
}
