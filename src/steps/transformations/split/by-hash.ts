import { call, column } from '../../../frame/expression/tree.js';
import { LEFT, type Method } from './method.js';

/** An id's side depends on nothing but its own text, so it stays there as the data grows. */
export function byHash(id: string, size: number, seed: number): Method {
  const fraction = call('hash_fraction', call('concat', `${seed}:`, column(id)));
  return {
    reads: { id_col: fraction },
    assignSides: async (frame) => frame.derive([[LEFT, call('less', fraction, size)]]),
  };
}
