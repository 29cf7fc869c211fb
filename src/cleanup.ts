const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

interface Work {
  cleanUp(): void;
  stop?(): Promise<void>;
}

const underWay = new Set<Work>();
let isStopping = false;

/**
 * Runs `cleanUp` if the process is interrupted or ends, until the function that this returns is called.
 * Listening delays Ctrl-C until the running code next waits, so listen only while there is something to remove.
 * `stop` ends work on other machines. All cleaning up waits for it, unless a second signal comes.
 */
export function onInterrupt(cleanUp: () => void, stop?: () => Promise<void>): () => void {
  const work = { cleanUp, stop };
  if (underWay.size === 0 && !isStopping) listen('on');
  underWay.add(work);
  return () => {
    if (underWay.delete(work) && underWay.size === 0 && !isStopping) listen('off');
  };
}

function listen(how: 'on' | 'off'): void {
  process[how]('exit', cleanUpAll);
  for (const signal of SIGNALS) process[how](signal, interrupted);
}

function cleanUpAll(): void {
  const all = [...underWay];
  underWay.clear();
  isStopping = false;
  listen('off');
  for (const { cleanUp } of all) cleanUp();
}

async function interrupted(signal: NodeJS.Signals): Promise<void> {
  const stopping = isStopping ? [] : [...underWay].flatMap(({ stop }) => stop?.() ?? []);
  if (stopping.length > 0) {
    isStopping = true;
    await Promise.allSettled(stopping);
    if (!isStopping) return;
  }
  cleanUpAll();
  // A program that has a listener of its own decides for itself. Otherwise the signal now ends the process.
  if (process.listenerCount(signal) > 0) return;
  // Windows reports a closed console as SIGHUP, but cannot send it.
  process.kill(process.pid, process.platform === 'win32' ? 'SIGTERM' : signal);
}
