import picocolors from 'picocolors';

export type Colours = ReturnType<typeof picocolors.createColors>;

export const noColours: Colours = picocolors.createColors(false);

export function coloursFor(stream: NodeJS.WriteStream): Colours {
  return picocolors.createColors(
    stream.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== 'dumb',
  );
}

/** Control characters from a data file could move the cursor or hide a line. */
export function printable(text: string): string {
  return text.replace(
    /[^\P{Cc}\n\t]/gu,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}
