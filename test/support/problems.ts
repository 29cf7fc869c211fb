/** The first problem of the error that an action must end in. */
export async function problemOf(action: () => unknown) {
  try {
    await action();
  } catch (error) {
    if (!error.problems) throw error;
    return { kind: error.kind, ...error.problems[0] };
  }
  throw new Error('there was no error');
}

/** Problems as `line: message`, with the hint in brackets. */
export function lines(problems) {
  return problems.map(
    ({ position, message, hint }) => `${position?.line}: ${message}${hint ? ` (${hint})` : ''}`,
  );
}

export function brief({ position, message, hint }) {
  return [position && `${position.line}:${position.column}`, message, hint].filter(Boolean).join(' | ');
}
