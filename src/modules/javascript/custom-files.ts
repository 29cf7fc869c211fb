// `format: custom` in `load` and `write`.

import type { DataFile } from '../../formats/format.js';
import type { Frame } from '../../frame/frame.js';
import type { Table } from '../../frame/table/table.js';
import { copyOfMapping } from '../../yaml/mapping.js';
import { inOrderOfKeys } from '../user-function.js';
import { loadBridge, userFunction } from './function.js';
import type { Modules } from './modules.js';
import { onlyOf, resultsIn } from './results.js';

type File = Omit<DataFile, 'format'>;

/** Gives the file's one table under `key`, or its tables under the `return_keys`. */
export type CustomLoader = (file: File, key: string) => Promise<Map<string, Table>>;
export type CustomWriter = (file: File, frame: Frame) => Promise<void>;

export async function customLoader(
  modules: Modules,
  reference: string,
  returnKeys?: readonly string[],
): Promise<CustomLoader> {
  const fn = userFunction(modules, reference, await modules.importExport(reference));
  return async ({ path, options }, key) => {
    const keys = returnKeys ?? [key];
    const returned = await fn.call(path, { ...copyOfMapping(options) });
    const results = resultsIn(returned, reference, returnKeys, onlyOf(keys));
    const { fromResult } = await loadBridge();
    return inOrderOfKeys(
      results.map(([own, result]) => [own, fromResult(result).table]),
      keys,
      reference,
    );
  };
}

export async function customWriter(modules: Modules, reference: string): Promise<CustomWriter> {
  const fn = userFunction(modules, reference, await modules.importExport(reference));
  return async ({ path, options }, frame) => {
    const { toArquero } = await loadBridge();
    await fn.call(await toArquero(frame.groupBy([]).forgetSort()), path, { ...copyOfMapping(options) });
  };
}
