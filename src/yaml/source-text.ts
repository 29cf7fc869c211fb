import type { Position } from '../errors.js';

/** The text of a file, with `\n` for line ends. */
export interface SourceText {
  readonly name: string;
  readonly text: string;
}

export function positionAt({ name, text }: SourceText, offset: number): Position {
  const linesBefore = text.slice(0, offset).split('\n');
  const column = (linesBefore.at(-1)?.length ?? 0) + 1;
  const end = text.indexOf('\n', offset);
  const sourceLine = text.slice(offset - column + 1, end < 0 ? undefined : end);
  const position = { file: name, line: linesBefore.length, column };
  return sourceLine.length > 400 ? position : { ...position, sourceLine };
}
