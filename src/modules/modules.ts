import { javascriptFunction } from './javascript/function.js';
import { JavaScriptModules } from './javascript/modules.js';
import { findReference, isJsonData, type Reference } from './javascript/reference.js';
import { pythonFunction } from './python/function.js';
import { Python } from './python/python.js';
import { findPythonExport, PythonExport } from './python/reference.js';
import { missingModule, type Parts, partsOf } from './reference.js';
import type { UserFunction } from './user-function.js';

/** The user's modules in either language, for the params file in one folder. */
export class Modules {
  readonly javascript: JavaScriptModules;
  readonly python: Python;
  private readonly found = new Map<string, Reference | PythonExport>();

  constructor(
    private readonly folder: string,
    /** Gives what `import … from 'stagerun'` means. */
    loadLibrary: () => Promise<object>,
    /** `stagerun.python` in the params file. */
    interpreter?: string,
  ) {
    this.javascript = new JavaScriptModules(folder, loadLibrary);
    this.python = new Python(folder, interpreter);
  }

  /** Absolute paths: the module's file, then the local files that it imports. None for a package. Runs nothing. */
  locate(reference: string): readonly string[] {
    const found = this.find(reference);
    return found instanceof PythonExport ? found.files : this.javascript.locate(found);
  }

  /** JavaScript's value itself, or a `PythonExport`. */
  async importExport(reference: string): Promise<unknown> {
    const found = this.find(reference);
    return found instanceof PythonExport ? found : this.javascript.importExport(found, reference);
  }

  /** Takes what `importExport` gave. */
  userFunction(reference: string, exported: unknown): UserFunction {
    return exported instanceof PythonExport
      ? pythonFunction(reference, exported)
      : javascriptFunction(this.javascript, reference, exported);
  }

  /** Ends Python, if `action` starts it. */
  async closingAfter<Result>(action: () => Promise<Result>): Promise<Result> {
    try {
      return await action();
    } finally {
      await this.python.close();
    }
  }

  private find(reference: string): Reference | PythonExport {
    const parts = partsOf(reference);
    const found = this.found.get(reference) ?? this.search(parts);
    if (!found) throw missingModule(parts, this.folder);
    this.found.set(reference, found);
    return found;
  }

  private search(parts: Parts): Reference | PythonExport | undefined {
    const javascript = findReference(parts, this.folder);
    if (javascript && !isJsonData(javascript)) return javascript;
    return findPythonExport(parts, this.python) ?? javascript;
  }
}
