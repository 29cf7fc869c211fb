import picocolors from 'picocolors';

export type Colours = Pick<typeof picocolors, 'bold' | 'dim' | 'red' | 'green' | 'yellow' | 'cyan'>;

export const noColours: Colours = {
  bold: String,
  dim: String,
  red: String,
  green: String,
  yellow: String,
  cyan: String,
};

export function coloursFor({ isTTY }: { readonly isTTY: boolean }): Colours {
  return isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb'
    ? picocolors.createColors(true)
    : noColours;
}

/** Control characters from a data file could move the cursor or hide a line. */
export function printable(text: string): string {
  return text.replace(
    /[^\n\t -~\xa0-\uffff]/g,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}
