/** A load that is over sooner than this shows nothing. */
const QUIET_MILLISECONDS = 500;
const REDRAW_MILLISECONDS = 100;
const ERASE_LINE = '\r\x1b[K';

/** One line on a terminal that says how far a load has come. Anywhere else it is silent. */
export class Progress {
  #loading = false;
  #bytes = 0;
  #statements = 0;
  #started = performance.now();
  #nextDraw = this.#started + QUIET_MILLISECONDS;
  #shown = false;

  /** @param totalBytes NaN if it is not known. */
  constructor(
    private readonly stream: Pick<NodeJS.WriteStream, 'isTTY' | 'write'>,
    private readonly totalBytes: number,
  ) {}

  restart(): void {
    this.#loading = false;
    this.#bytes = 0;
    this.#statements = 0;
    this.#started = performance.now();
    this.#nextDraw = this.#started + QUIET_MILLISECONDS;
  }

  advance(bytes: number): void {
    this.#loading = true;
    this.#bytes += bytes;
    this.#draw();
  }

  statementEnded(): void {
    this.#statements++;
    this.#draw();
  }

  /** What has been loaded since the start, if anything has. */
  get summary(): string | undefined {
    const seconds = ((performance.now() - this.#started) / 1000).toFixed(3);
    return this.#loading
      ? `OK, ${this.#statements} statement${this.#statements === 1 ? '' : 's'} (${seconds} s)`
      : undefined;
  }

  /** Makes way for other output. */
  clear(): void {
    if (this.#shown) this.stream.write(ERASE_LINE);
    this.#shown = false;
  }

  #draw(): void {
    if (!this.stream.isTTY || !this.#loading) return;
    const now = performance.now();
    if (now < this.#nextDraw) return;
    this.#nextDraw = now + REDRAW_MILLISECONDS;
    // A script that sources others reads more than its own size.
    const share = this.#bytes <= this.totalBytes ? `${Math.floor((100 * this.#bytes) / this.totalBytes)}%, ` : '';
    const megabytes = (this.#bytes / 1e6).toFixed(1);
    const seconds = Math.round((now - this.#started) / 1000);
    this.stream.write(`${ERASE_LINE}Loading: ${share}${megabytes} MB, ${this.#statements} statements, ${seconds} s`);
    this.#shown = true;
  }
}
