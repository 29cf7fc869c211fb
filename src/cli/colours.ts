import picocolors from 'picocolors';

export type Colours = Pick<typeof picocolors, 'bold' | 'dim' | 'red' | 'green' | 'yellow' | 'cyan'>;

export const noColours: Colours = picocolors.createColors(false);

export function coloursFor({ isTTY }: { readonly isTTY: boolean }): Colours {
  return picocolors.createColors(Boolean(isTTY) && !process.env.NO_COLOR && process.env.TERM !== 'dumb');
}

/** Control characters from a data file could move the cursor or hide a line. */
export function printable(text: string): string {
  return text.replace(
    /[^\n\t -~\xa0-\uffff]/g,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}
