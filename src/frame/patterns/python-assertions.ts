// Python's assertions that JavaScript can say only with a lookahead or a lookbehind.

/** What `\w` matches, as it is written between brackets. */
export const WORD = String.raw`\p{L}\p{N}_`;
const word = `[${WORD}]`;

export const LINE_START = String.raw`(?<=^|\n)`;
export const LINE_END = String.raw`(?=\n|$)`;
/** `$`, which also matches before a last line break. */
export const END = String.raw`(?=\n?$)`;
export const BOUNDARY = `(?:(?<=${word})(?!${word})|(?<!${word})(?=${word}))`;
export const NO_BOUNDARY = `(?:(?<=${word})(?=${word})|(?<!${word})(?!${word}))`;

/** Those that RE2 has an assertion for, which means the same in this text. */
export function re2Assertions(text: string): Map<string, string> {
  const assertions = new Map([
    [LINE_START, '(?m:^)'],
    [LINE_END, '(?m:$)'],
  ]);
  if (!text.endsWith('\n')) assertions.set(END, '$');
  if (!/(?!\w)[\p{L}\p{N}\p{M}]/u.test(text)) assertions.set(BOUNDARY, '\\b');
  return assertions;
}
