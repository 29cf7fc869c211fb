const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Runs `cleanUp` if the process is interrupted or ends, until the function that this returns is called.
 * Listening delays Ctrl-C until the running code next waits, so listen only while there is something to remove.
 */
export function onInterrupt(cleanUp: () => void): () => void {
  function stopListening(): void {
    process.off('exit', cleanUp);
    for (const signal of SIGNALS) process.off(signal, interrupted);
  }

  function interrupted(signal: NodeJS.Signals): void {
    stopListening();
    cleanUp();
    // A program that has a listener of its own decides for itself. Otherwise the signal now ends the process.
    if (process.listenerCount(signal) > 0) return;
    // Windows reports a closed console as SIGHUP, but cannot send it.
    process.kill(process.pid, process.platform === 'win32' ? 'SIGTERM' : signal);
  }

  process.on('exit', cleanUp);
  for (const signal of SIGNALS) process.on(signal, interrupted);
  return stopListening;
}
