import type { Writable } from 'node:stream';

const FLUSH_LENGTH = 64 * 1024;

/** Standard output, written in large pieces and no faster than it is read. */
export class Output {
  /** Why nothing more can be written. */
  failure: Error | undefined;
  #pending = '';
  #written: Promise<void> = Promise.resolve();

  constructor(private readonly stream: Writable) {
    stream.on('error', (error) => this.#fail(error));
  }

  /** A promise says that the reader is behind. */
  write(text: string): Promise<void> | undefined {
    if (this.failure) throw this.failure;
    this.#pending += text;
    if (this.#pending.length < FLUSH_LENGTH) return undefined;
    this.flush();
    return this.#written;
  }

  flush(): void {
    const text = this.#pending;
    this.#pending = '';
    if (!text || this.failure) return;
    this.#written = new Promise((resolve) => {
      this.stream.write(text, (error) => {
        if (error) this.#fail(error);
        resolve();
      });
    });
  }

  /** Waits until all has been written, and throws if it could not be. */
  async finish(): Promise<void> {
    this.flush();
    await this.#written;
    if (this.failure) throw this.failure;
  }

  #fail(error: NodeJS.ErrnoException): void {
    const reason = error.code === 'EPIPE' ? 'its reader has closed it' : error.message;
    this.failure ??= new Error(`Cannot write to standard output: ${reason}`);
  }
}
