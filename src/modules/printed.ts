// What users' Python prints may quote any cell. Only the run knows the tables to mask it by.
import { AsyncLocalStorage } from 'node:async_hooks';

type Listener = (text: string) => Promise<void>;

const listeners = new AsyncLocalStorage<Listener>();

export async function showPrinted(text: string): Promise<void> {
  await listeners.getStore()?.(text);
}

/** Has `listener` hear what is printed during `action`. With no listener it is dropped. */
export function hearingPrints<Result>(listener: Listener, action: () => Result): Result {
  return listeners.run(listener, action);
}
