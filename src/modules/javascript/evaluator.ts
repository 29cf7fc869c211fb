// Runs users' files. jiti's own loader hands .mjs and .cjs files to Node, which would not find our arquero for them.
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runInThisContext } from 'node:vm';
import { configurationError } from '../../errors.js';
import { readTextFile } from '../../yaml/text-file.js';
import { compile, importHooks, jitiFor } from './compile.js';
import { EXTENSIONS, isPath, resolveImport, type Target } from './resolve.js';

export function isCode(file: string): boolean {
  return EXTENSIONS.some((extension) => file.endsWith(extension));
}

export class Evaluator {
  /** `arquero` and `stagerun`. They must be here before a file that needs them runs, as `require` cannot wait. */
  readonly ownPackages: Record<string, unknown> = {};
  private readonly modules = new Map<string, { exports: unknown }>();
  private readonly failures = new Map<string, unknown>();

  constructor(private readonly nameOf: (file: string) => string) {}

  /** Whether this file is one of the user's that has been run. */
  has(file: string): boolean {
    return this.modules.has(file);
  }

  /** Gives the exports, or with `async` perhaps a promise of them. */
  load({ kind, file }: Extract<Target, { file: string }>, async: boolean): unknown {
    if (kind === 'package') {
      const jiti = jitiFor(file, { virtualModules: this.ownPackages });
      return async ? jiti.import(file) : jiti(file);
    }
    if (this.failures.has(file)) throw this.failures.get(file);
    const known = this.modules.get(file);
    if (known) return known.exports;
    if (!isCode(file)) return this.readJson(file);
    const { code } = compile(file, this.nameOf(file), async);
    const module = { exports: {} };
    this.modules.set(file, module);
    const fail = (error: unknown): never => {
      this.failures.set(file, error);
      throw error;
    };
    try {
      const done = this.run(code, file, module, async);
      return async ? Promise.resolve(done).then(() => module.exports, fail) : module.exports;
    } catch (error) {
      return fail(error);
    }
  }

  private run(code: string, file: string, module: { exports: unknown }, async: boolean): unknown {
    const scope = {
      module,
      exports: module.exports,
      require: Object.assign((specifier: string) => this.importFrom(file, specifier, false), {
        resolve: createRequire(file).resolve,
      }),
      __filename: file,
      __dirname: dirname(file),
      ...importHooks(
        async (specifier) => this.importFrom(file, specifier, true),
        (specifier) => new URL(specifier, pathToFileURL(file)).href,
      ),
    };
    // The inner function lets a module declare its own `require` or `__dirname`.
    const source = `(${Object.keys(scope)}) => ${async ? 'async ' : ''}function () {${code}\n}`;
    return runInThisContext(source, { filename: file })(...Object.values(scope)).call(module.exports);
  }

  private importFrom(importer: string, specifier: string, async: boolean): unknown {
    const target = resolveImport(specifier, importer);
    if ('file' in target) return this.load(target, async);
    if (target.kind === 'builtin') return createRequire(importer)(specifier);
    if (Object.hasOwn(this.ownPackages, specifier)) return this.ownPackages[specifier];
    throw Object.assign(
      configurationError(`cannot find "${specifier}", which ${this.nameOf(importer)} imports`, {
        hint: isPath(specifier)
          ? 'the path is relative to the importing file'
          : 'install its package with npm',
      }),
      { code: 'MODULE_NOT_FOUND' },
    );
  }

  private readJson(file: string): unknown {
    const name = this.nameOf(file);
    if (!file.endsWith('.json')) {
      throw configurationError(`cannot import ${name}, which is neither code nor JSON`, {
        hint: 'read it with node:fs, and list it in "extra_deps"',
      });
    }
    const { text } = readTextFile(file, name);
    try {
      return JSON.parse(text);
    } catch {
      throw configurationError(`${name} is not valid JSON`);
    }
  }
}
