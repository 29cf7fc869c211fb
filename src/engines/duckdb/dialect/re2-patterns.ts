import { compilePattern } from '../../../frame/patterns/compile.js';
import { type Translation, toRe2 } from '../../../frame/patterns/re2-syntax.js';
import { NotSql } from '../../sql/dialect.js';

export type { Translation };

/** Each takes up to 20 kB of the 8 MB in which RE2 compiles a pattern. */
const MAX_CATEGORIES = 200;

/** Throws `NotSql` where DuckDB's RE2 cannot mean the same as JavaScript. */
export function translatePattern(source: string, flags: string): Translation {
  const refuse = (what: string): never => {
    throw new NotSql(`the pattern /${source}/ has ${what}, which DuckDB's patterns lack`);
  };
  const translation = toRe2(compilePattern(source, flags), refuse);
  if ((translation.pattern.match(/\\p\{/gi)?.length ?? 0) * translation.repeats > MAX_CATEGORIES)
    refuse(`more than ${MAX_CATEGORIES} repeats of a category`);
  return translation;
}
