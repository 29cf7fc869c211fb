// TypeScript and ES modules to plain functions, by jiti. Its compiler takes 200 ms to load, so results are kept on disk.
// Only this file knows jiti's private parts: the names in its output, how it reports a syntax error, and its Babel.
import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { type Token, tokenizer, tokTypes } from 'acorn';
import type * as JitiPackage from 'jiti';
import { configurationError } from '../../errors.js';
import { uncapitalised } from '../../messages.js';
import { childOf } from '../../yaml/mapping.js';
import { readTextFile } from '../../yaml/text-file.js';
import { keepCached, readCached } from '../../yaml/user-cache.js';

interface Compiled {
  /** CommonJS, line for line with the source. Where `async`, its imports are `await jitiImport(…)`. */
  readonly code: string;
  /** What it imports or requires by a name that is written out. Types are gone by now. */
  readonly imports: readonly string[];
}

const CACHE_VERSION = 2;
const FAILURE = 'exports.__JITI_ERROR__ = ';

/** With `require`, because `import` takes three times as long over a large CommonJS file. */
export function jitiFor(file: string, options: JitiPackage.JitiOptions = {}): JitiPackage.Jiti {
  const { createJiti }: typeof JitiPackage = createRequire(import.meta.url)('jiti');
  return createJiti(file, { fsCache: false, ...options });
}

/** `name` is the path as messages show it. */
export function compile(file: string, name: string, async: boolean): Compiled {
  const source = readTextFile(file, name).text.replace(/^#!/, '//');
  const ts = /\.[cm]?ts$/.test(file);
  const jitiVersion: string = createRequire(import.meta.url)('jiti/package.json').version;
  const identity = [CACHE_VERSION, jitiVersion, ts, async, source.includes('import.meta') && file, source];
  return cached(createHash('sha256').update(JSON.stringify(identity)).digest('hex'), () => {
    const code = jitiFor(file).transform({
      source,
      filename: file,
      ts,
      async,
      babel: { plugins: [quickSpread] },
    });
    if (code.startsWith(FAILURE)) throw syntaxError(JSON.parse(code.slice(FAILURE.length)), name, source);
    return { code, imports: [...new Set([...importsIn(code), ...importsInBackticks(source)])] };
  });
}

/** The variables through which compiled code does `import` and `import.meta.resolve`. */
export function importHooks(
  load: (specifier: string) => Promise<unknown>,
  resolve: (specifier: string) => string,
) {
  return { jitiImport: load, jitiESMResolve: resolve };
}

/**
 * A Babel plugin that writes `{...row, band}` as `{...null, ...row, band}`, which means the same. Node 20 gives each
 * result of the first a shape of its own, and is then four times slower over the rows, in twice the memory.
 */
function quickSpread() {
  return {
    visitor: {
      ObjectExpression({
        node: { properties },
      }: {
        node: { properties: { type: string; argument?: object }[] };
      }) {
        if (properties.length > 1 && properties[0]?.type === 'SpreadElement')
          properties.unshift({ type: 'SpreadElement', argument: { type: 'NullLiteral' } });
      },
    },
  };
}

function syntaxError(
  failure: { line: number; column: number; message: string },
  file: string,
  source: string,
) {
  const line = Math.max(1, failure.line);
  const cause = failure.message.trim().replace(/\.$/, '');
  return configurationError(`${file} has a syntax error: ${uncapitalised(cause)}`, {
    position: { file, line, column: failure.column + 1, sourceLine: source.split(/\r?\n/)[line - 1] },
  });
}

function importsIn(code: string): string[] {
  const tokens: Token[] = [...tokenizer(code, { ecmaVersion: 'latest', allowAwaitOutsideFunction: true })];
  const valueAt = (index: number): unknown => childOf(tokens[index], 'value');
  return tokens.flatMap(({ type }, index) => {
    const isImport = type === tokTypes.name && ['require', 'jitiImport'].includes(String(valueAt(index)));
    if (!isImport || tokens[index + 1]?.type !== tokTypes.parenL) return [];
    const isLiteral =
      tokens[index + 2]?.type === tokTypes.string && tokens[index + 3]?.type !== tokTypes.plusMin;
    return isLiteral ? [String(valueAt(index + 2))] : [];
  });
}

/** The compiler treats these as computed names. */
function importsInBackticks(source: string): string[] {
  return [...source.matchAll(/\b(?:import|require)\(\s*`([^`$]+)`/g)].flatMap((match) => match[1] ?? []);
}

function cached(key: string, compute: () => Compiled): Compiled {
  const name = `modules/${key}.json`;
  try {
    return JSON.parse(String(readCached(name)));
  } catch {
    const compiled = compute();
    keepCached(name, JSON.stringify(compiled));
    return compiled;
  }
}
