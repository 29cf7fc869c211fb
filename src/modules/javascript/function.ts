import { configurationError } from '../../errors.js';
import { childOf } from '../../yaml/mapping.js';
import type { UserFunction } from '../user-function.js';
import { kindOf } from './kinds.js';
import type { Modules } from './modules.js';

export function userFunction(modules: Modules, name: string, exported: unknown): UserFunction {
  if (typeof exported !== 'function') {
    throw configurationError(`${name} is ${kindOf(exported)}, not a function`, {
      mention: name,
      hint: childOf(exported, 'columns')
        ? 'a schema goes in validate_schema, as "schema: {import_from: …}"'
        : 'export it as "export function name(table, options)"',
    });
  }
  return {
    name,
    declared: Object.fromEntries(Object.entries(exported)),
    call: (...args) => modules.call(name, () => exported(...args)),
  };
}

/** arquero is loaded when a function is first called, and not when a stage is planned. */
export const loadBridge = () => import('./bridge.js');
