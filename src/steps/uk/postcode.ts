import { call, cast, type Expression } from '../../frame/expression/tree.js';

/**
 * The shape alone. Royal Mail avoids some letters in some places, but the NHS uses just those for its own codes, such
 * as ZZ99 3VZ for no fixed abode.
 */
function postcodePattern(): string {
  const spaced = (characters: string): string => String.raw`(?:[${characters}]\s*)`;
  const [letter, digit] = [spaced('A-Za-z'), spaced('0-9')];
  const usual = `${letter}{1,2}${digit}${spaced('A-Za-z0-9')}?${digit}${letter}{2}`;
  const girobank = ['Gg', 'Ii', 'Rr', '0', 'Aa', 'Aa'].map(spaced).join('');
  return String.raw`^\s*(?:${usual}|${girobank})$`;
}

/** In any case and with any spacing. */
export function isPostcode(value: Expression): Expression {
  return call('matches', value, postcodePattern(), '');
}

/** In capitals, with one space. A value that is not a postcode is left as it is. */
export function normalisedPostcode(value: Expression): Expression {
  const compact = call('upper', call('regex_replace', value, String.raw`\s`, 'g', ''));
  const split = call('subtract', call('length', compact), 3);
  const spaced = call(
    'concat',
    call('substring', compact, 0, split),
    ' ',
    call('substring', compact, split, 3),
  );
  return call('if', isPostcode(value), spaced, cast(value, 'string'));
}
