import { readFileSync } from 'node:fs';
import { nameIn } from '../../config/paths.js';
import { configurationError, type ErrorKind, type Position, StagerunError } from '../../errors.js';
import { suggest } from '../../messages.js';
import { UserCodeError } from '../user-function.js';
import { compile } from './compile.js';
import { Evaluator, isCode } from './evaluator.js';
import type { Reference } from './reference.js';
import { resolveImport } from './resolve.js';
import { onlyInStages, stageFunctionIn } from './stage-functions.js';

/** Enough to reach the user's own line from deep inside arquero. */
const STACK_FRAMES = 50;

/** The user's JavaScript and TypeScript, for the params file in one folder. */
export class JavaScriptModules {
  private readonly evaluator = new Evaluator((file) => this.nameOf(file));
  private readonly graphs = new Map<string, { files: Set<string>; packages: Set<string> }>();
  /** Imports run one at a time, so that none sees a module that another has only half run. */
  private lastImport: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly folder: string,
    /** Gives what `import … from 'stagerun'` means. */
    private readonly loadLibrary: () => Promise<object>,
  ) {}

  /** Absolute paths: the module's file, then the local files that it imports. None for an npm package. Runs nothing. */
  locate({ file, isLocal }: Reference): string[] {
    return isLocal ? [...this.graphOf(file).files] : [];
  }

  async importExport(found: Reference, reference: string): Promise<unknown> {
    const loading = this.lastImport.then(() => this.load(found));
    this.lastImport = loading.catch(() => {});
    return exportOf(await loading, found.exportName, this.nameOf(found.file), reference);
  }

  /** Runs users' code. What it throws becomes an error at their own file and line. */
  async call<Result>(what: string, run: () => Result, kind: ErrorKind = 'run'): Promise<Awaited<Result>> {
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = Math.max(limit, STACK_FRAMES);
    // Node would otherwise end with no message, once there is nothing left to wait for.
    let giveUp = (): void => {};
    const stalled = new Promise<never>((_, reject) => {
      giveUp = () => reject(new Error('it waits for a promise that never resolves'));
    });
    process.once('beforeExit', giveUp);
    try {
      return await Promise.race([run(), stalled]);
    } catch (error) {
      const position = this.positionOf(error);
      if (error instanceof StagerunError) {
        const problems = error.problems.map((problem) => ({ position, ...problem }));
        throw new UserCodeError(error.kind, problems, { cause: error });
      }
      const ours = stageFunctionIn(error);
      if (ours) throw new UserCodeError(kind, [{ ...onlyInStages(ours), position }], { cause: error });
      const cause =
        error instanceof Error ? String(error).replace(/^Error: /, '') : `it threw ${String(error)}`;
      throw new UserCodeError(kind, [{ message: `${what} failed: ${cause}`, position }], { cause: error });
    } finally {
      process.off('beforeExit', giveUp);
      if (limit < STACK_FRAMES) Error.stackTraceLimit = limit;
    }
  }

  private async load({ file, isLocal }: Reference): Promise<unknown> {
    const packages = isLocal ? [...this.graphOf(file).packages] : [file];
    // Any other package may import ours in its turn.
    const needs = (name: string, other: string): boolean =>
      packages.some((used) => used === name || used !== other);
    const { ownPackages } = this.evaluator;
    if (needs('arquero', 'stagerun')) ownPackages.arquero ??= (await import('./arquero.js')).arquero;
    if (needs('stagerun', 'arquero')) ownPackages.stagerun ??= await this.loadLibrary();
    const load = (): unknown => this.evaluator.load({ kind: isLocal ? 'local' : 'package', file }, true);
    return this.call(`loading ${this.nameOf(file)}`, load, 'configuration');
  }

  private graphOf(root: string): { files: Set<string>; packages: Set<string> } {
    const known = this.graphs.get(root);
    if (known) return known;
    const graph = { files: new Set([root]), packages: new Set<string>() };
    for (const file of graph.files) {
      for (const specifier of isCode(file) ? compile(file, this.nameOf(file), true).imports : []) {
        const target = resolveImport(specifier, file);
        if (target.kind === 'local') graph.files.add(target.file);
        if (target.kind === 'own' || target.kind === 'package') graph.packages.add(specifier);
      }
    }
    this.graphs.set(root, graph);
    return graph;
  }

  /** Compiling keeps lines, but not columns. */
  private positionOf(error: unknown): Position | undefined {
    const stack = error instanceof Error ? (error.stack ?? '') : '';
    for (const frame of stack.split('\n')) {
      const [, location = '', line] = /^\s+at (.*):(\d+):\d+\)?$/.exec(frame) ?? [];
      const file = [location.replace(/^async /, ''), location.slice(location.indexOf('(') + 1)].find((path) =>
        this.evaluator.has(path),
      );
      if (!file) continue;
      const sourceLine = readFileSync(file, 'utf8').split(/\r?\n/)[Number(line) - 1];
      return { file: this.nameOf(file), line: Number(line), sourceLine };
    }
    return undefined;
  }

  private nameOf(file: string): string {
    return nameIn(this.folder, file);
  }
}

function exportOf(exports: unknown, name: string, file: string, reference: string): unknown {
  const owner: Record<string, unknown> = Object(exports);
  if (Object.hasOwn(owner, name) && owner[name] !== undefined) return owner[name];
  if (name === 'default' && !owner.__esModule) return exports;
  // Node finds only some of the names that a CommonJS package exports.
  if (Object.hasOwn(Object(owner.default), name)) return Reflect.get(Object(owner.default), name);
  const names = Object.keys(owner);
  throw configurationError(`${file} does not export "${name}"`, {
    mention: reference,
    hint:
      names.length > 0 ? suggest(name, names, 'exports') : `write "export function ${name}(table, options)"`,
  });
}
