// `format: custom` in `load` and `write`.
import type { Table } from '../frame/table/table.js';
import type { Modules } from './modules.js';
import { inOrderOfKeys, onlyOf } from './returned-keys.js';
import type { CustomFile, UserFunction } from './user-function.js';

export interface CustomLoader extends Pick<UserFunction, 'takesLoadOptions'> {
  /** Gives the file's one table under `key`, or its tables under the `return_keys`. */
  load(file: CustomFile, key: string): Promise<Map<string, Table>>;
}

export type CustomWriter = UserFunction['write'];

export async function customLoader(
  modules: Modules,
  reference: string,
  returnKeys?: readonly string[],
): Promise<CustomLoader> {
  const { load, takesLoadOptions } = modules.userFunction(reference, await modules.importExport(reference));
  return {
    takesLoadOptions,
    async load(file, key) {
      const keys = returnKeys ?? [key];
      return inOrderOfKeys(await load(file, { keys: returnKeys, key: onlyOf(keys) }), keys, reference);
    },
  };
}

export async function customWriter(modules: Modules, reference: string): Promise<CustomWriter> {
  return modules.userFunction(reference, await modules.importExport(reference)).write;
}
