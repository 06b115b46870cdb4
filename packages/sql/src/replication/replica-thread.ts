/** One of a replica's two loops, which runs until it is stopped or fails. */
export class ReplicaThread<Work extends { run(): Promise<void> }> {
  /** That of the latest run. */
  work: Work | undefined;
  /** What ended the latest run. */
  failure: { readonly error: unknown; readonly at: Date } | undefined;
  #stop: AbortController | undefined;
  #ended: Promise<void> | undefined;

  constructor(private readonly onEnd: (error?: unknown) => void) {}

  get running(): boolean {
    return this.#stop !== undefined;
  }

  /** @param make Its signal is also aborted once the work has ended. */
  start(make: (signal: AbortSignal) => Work): void {
    if (this.running) return;
    const stop = new AbortController();
    this.work = make(stop.signal);
    this.failure = undefined;
    this.#stop = stop;
    this.#ended = this.#run(this.work, stop);
  }

  async stop(): Promise<void> {
    this.#stop?.abort();
    await this.#ended;
  }

  async #run(work: Work, stop: AbortController): Promise<void> {
    try {
      await undefined;
      await work.run();
    } catch (error) {
      if (!stop.signal.aborted) this.failure = { error, at: new Date() };
    }
    stop.abort();
    this.#stop = undefined;
    this.onEnd(this.failure?.error);
  }
}
