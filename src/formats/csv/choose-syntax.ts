import { configurationError } from '../../errors.js';
import { wrongContent } from '../sniff.js';
import type { TextFile } from '../text/text-file.js';
import { detectSeparator } from './detect.js';
import { type CsvReadOptions, defaultSeparator, unescaped } from './options.js';
import type { Sample } from './sample.js';
import type { CsvSyntax } from './syntax.js';

const SEP_LINE = /^"?sep=([^\r\n])"?[,;\t]*(?:\r\n?|\n)/i;

/** Also gives the sample without Excel's `sep=` line. */
export function chooseSyntax(source: TextFile, whole: Sample, options: CsvReadOptions): [Sample, CsvSyntax] {
  const given = options.sep ?? options.delimiter ?? undefined;
  if (/^\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:/.test(whole.text) && given === undefined) {
    throw wrongContent(source.file, {
      kind: 'other',
      description: 'JSON',
      hint: 'set "format: json" or "format: jsonl"',
    });
  }
  const isWhitespace = given === '\\s+';
  if (given !== undefined && !isWhitespace && /\\s|^\[.+\]|.[+*]$/.test(given)) {
    throw configurationError(`"sep" is text, and cannot be the regular expression "${given}"`, {
      hint: `only '\\s+' is understood, for runs of spaces and tabs; for others use "format: custom" with a function of your own`,
      at: [options.sep ? 'sep' : 'delimiter'],
    });
  }
  const [sepLine, declared] = SEP_LINE.exec(whole.text) ?? [];
  const sample = sepLine
    ? { ...whole, text: whole.text.slice(sepLine.length), firstLine: whole.firstLine + 1 }
    : whole;
  const usualQuote = /^'[^'\r\n]*'(?:[,;|\t]'[^'\r\n]*')+[\r\n]/.test(sample.text) ? "'" : '"';
  const quote = options.quoting === 3 ? undefined : (options.quotechar ?? usualQuote);
  const syntax = {
    sep: given === undefined ? (declared ?? defaultSeparator(source.file)) : unescaped(given),
    quote,
    escape: options.escapechar === quote ? undefined : options.escapechar,
    comment: options.comment,
    skipInitialSpace: options.skipinitialspace ?? false,
    ...(isWhitespace && { sep: ' ', skipInitialSpace: true, isWhitespace }),
  };
  const specials = [syntax.sep, quote, syntax.escape, syntax.comment].filter((char) => char !== undefined);
  // csv-parse looks for a quote or a comment first, and so would never find such a separator.
  const isHidden = [quote, syntax.comment].some((char) => char !== undefined && syntax.sep.startsWith(char));
  if (isHidden || new Set(specials).size < specials.length || specials.some((char) => /[\r\n]/.test(char))) {
    throw configurationError(
      `the separator, "quotechar", "escapechar" and "comment" of "${source.file.name}" must differ, and hold no line end`,
      {
        hint: isHidden
          ? 'a separator cannot start with the quote or the comment; "quoting: 3" turns quotes off'
          : undefined,
      },
    );
  }
  return [sample, (given ?? declared) ? syntax : { ...syntax, sep: detectSeparator(sample, syntax) }];
}
