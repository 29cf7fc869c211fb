// What a Python file imports and defines, read from its text. `check` and `get-config` then need no Python.

export interface Import {
  /** The number of dots before the name. */
  readonly level: number;
  readonly names: readonly string[];
}

export interface Outline {
  /** Wherever they stand, even inside a function. `from a import b` gives both `a` and `a.b`. */
  readonly imports: readonly Import[];
  /** Every name that the top level may bind. Undefined if only running it can tell. */
  readonly names: ReadonlySet<string> | undefined;
  readonly functions: readonly string[];
}

const NAME = /[\p{L}_][\p{L}\p{M}\p{N}_]*/gu;
const COMMENT_OR_STRING = /#.*|("""|''')(?:\\[\s\S]|[^\\])*?\1|(["'])(?:\\[\s\S]|[^\\\n])*?\2/g;
const BINDS_ANY_NAME =
  /\bimport\s*\*|\b(?:globals|vars|locals|exec)\s*\(|\bsys\.modules\b|^def __getattr__\b/m;
const IMPORT = /(?:^|[:;])\s*(?:from\b\s*([.\s]*)([^\s:;]*?)\s*\bimport\b|import\b)([^;]*)/g;

export function outlineOf(source: string): Outline {
  const code = source
    .replace(/^\uFEFF/, '')
    .replace(/\r\n?/g, '\n')
    .replace(COMMENT_OR_STRING, (found) => (found.startsWith('#') ? '' : '""'));
  const lines = logicalLines(code);
  const names = new Set<string>();
  const functions: string[] = [];
  let definitionIndent = Infinity;
  for (const line of lines) {
    const indent = line.search(/\S/);
    if (indent > definitionIndent && !/\bglobal\b/.test(line)) continue;
    const [, keyword, defined] = /^\s*(?:async\s+)?(def|class)\s+([^\s(:[]+)/.exec(line) ?? [];
    if (indent <= definitionIndent) definitionIndent = defined ? indent : Infinity;
    if (defined && keyword === 'def') functions.push(defined);
    for (const name of defined ? [defined] : (line.match(NAME) ?? [])) names.add(name);
  }
  return {
    imports: lines.flatMap(importsIn),
    names: BINDS_ANY_NAME.test(code) ? undefined : names,
    functions,
  };
}

/** Lines that brackets or a backslash continue are joined, and blank ones left out. */
function logicalLines(code: string): string[] {
  let depth = 0;
  const joined = code.replace(/\\\n|[\n()[\]{}]/g, (found) => {
    if (found.endsWith('\n')) return found === '\n' && depth === 0 ? found : ' ';
    depth = Math.max(0, depth + ('([{'.includes(found) ? 1 : -1));
    return found;
  });
  return joined.split('\n').filter((line) => line.trim() !== '');
}

function importsIn(line: string): Import[] {
  return [...line.matchAll(IMPORT)].flatMap(([, dots = '', from, listed = '']) => {
    const level = dots.replace(/\s/g, '').length;
    const parent = from?.match(NAME) ?? [];
    const members = listed.split(',').map((item) => item.replace(/\sas\s.*/, '').match(NAME) ?? []);
    const all = [...(from === undefined ? [] : [parent]), ...members.map((member) => [...parent, ...member])];
    return all.map((names) => ({ level, names }));
  });
}
