const WIDTH = 24;
const QUIET_START_MILLIS = 500;
const REDRAW_MILLIS = 100;
const CLEAR_LINE = '\r\u001b[K';

/** One line at the foot of a terminal, for work that has taken a while. Elsewhere it prints nothing. */
export class ProgressBar {
  private task: string | undefined;
  private readonly quietUntil = performance.now() + QUIET_START_MILLIS;
  private nextDraw = 0;
  private shown = false;

  constructor(private readonly stream: Pick<NodeJS.WriteStream, 'isTTY' | 'columns' | 'write'>) {}

  update(task: string, fraction: number): void {
    if (!this.stream.isTTY || process.env.TERM === 'dumb') return;
    const now = performance.now();
    // A step may not report again until it ends, so a new task is drawn at once.
    if (now < this.quietUntil || (task === this.task && now < this.nextDraw)) return;
    this.task = task;
    this.nextDraw = now + REDRAW_MILLIS;
    const share = Math.min(1, Math.max(0, fraction));
    const bar = '#'.repeat(Math.floor(share * WIDTH)).padEnd(WIDTH, '-');
    // A task of unknown length, such as a query, stays at 0.
    const line = share === 0 ? task : `[${bar}] ${String(Math.floor(share * 100)).padStart(3)}% ${task}`;
    this.stream.write(CLEAR_LINE + line.slice(0, (this.stream.columns || 80) - 1));
    this.shown = true;
  }

  clear(): void {
    if (this.shown) this.stream.write(CLEAR_LINE);
    this.shown = false;
  }
}
