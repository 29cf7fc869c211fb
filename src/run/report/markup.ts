/** HTML or XML that is safe as it is. Only the `markup` tag makes it. */
class Markup {
  constructor(readonly source: string) {}
}

export type { Markup };

/** `false` and `undefined` are nothing, so that a condition can stand in a template. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

/** A template whose values are escaped, in text and in quoted attributes, unless they are markup themselves. */
export function markup(literals: TemplateStringsArray, ...values: readonly Content[]): Markup {
  return new Markup(literals.map((literal, index) => literal + sourceOf(values[index])).join(''));
}

function sourceOf(content: Content): string {
  if (content === false || content === undefined) return '';
  if (content instanceof Markup) return content.source;
  if (typeof content === 'object') return content.map(sourceOf).join('');
  return (
    String(content)
      // XML has no way to write these, even escaped.
      .replace(/[^\P{Cc}\t\n\r]|[\p{Cs}\ufffe\uffff]/gu, '\ufffd')
      .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
  );
}
