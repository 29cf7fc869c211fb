import { fstatSync, writeSync } from 'node:fs';

/**
 * stdout or stderr. Node's stream for it is slow to load, so text for a file or a pipe goes
 * straight there until something else asks for the stream.
 */
export class StandardStream {
  /** Hears of a write that failed. */
  onError: (error: Error) => void = () => {};
  /** Until then, all that was written has arrived. */
  isOpen = false;
  private readonly isDevice: boolean;

  constructor(
    private readonly name: 'stdout' | 'stderr',
    private readonly descriptor: number,
  ) {
    this.isDevice = mayBeDevice(descriptor);
    const nodesOwn = Object.getOwnPropertyDescriptor(process, name) ?? {};
    const open = (): NodeJS.WriteStream => {
      Object.defineProperty(process, name, nodesOwn);
      this.isOpen = true;
      return process[name].on('error', (error) => this.onError(error));
    };
    Object.defineProperty(process, name, { configurable: true, get: open });
  }

  get isTTY(): boolean {
    return this.isDevice && process[this.name].isTTY === true;
  }

  get columns(): number {
    return process[this.name].columns;
  }

  write(text: string): void {
    const rest = this.isOpen || this.isDevice ? text : this.writeAtOnce(Buffer.from(text));
    if (rest.length > 0) process[this.name].write(rest);
  }

  /** Gives what is left. The stream waits for a pipe that is full, and reports any other fault. */
  private writeAtOnce(bytes: Buffer): Buffer {
    try {
      return bytes.subarray(writeSync(this.descriptor, bytes));
    } catch {
      return bytes;
    }
  }
}

/** Such as a terminal. */
function mayBeDevice(descriptor: number): boolean {
  try {
    return fstatSync(descriptor).isCharacterDevice();
  } catch {
    return true;
  }
}

export const stdout = new StandardStream('stdout', 1);
export const stderr = new StandardStream('stderr', 2);
