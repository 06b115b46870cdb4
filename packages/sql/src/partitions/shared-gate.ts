/**
 * Builds indexes in every leaf of a table behind one gate, so that writers are shut out twice in all, not twice a leaf.
 *
 * Each build is held at its own gate. All begin while writers are out; then, with the table open, they run one after
 * another until they ask to close; then, with the table closed, they finish one after another.
 */
import type { Awaitable, WriteGate } from '@handlerton/core';

type Build<Conflict> = (gate: WriteGate) => Awaitable<Conflict | undefined>;

/** Gives the first conflict, if there is one. */
export async function buildBehindGate<Conflict>(
  builds: readonly Build<Conflict>[],
  gate: WriteGate,
): Promise<Conflict | undefined> {
  const held = builds.map((build) => new HeldBuild(build));
  try {
    for (let isOpen = false; ; isOpen = !isOpen) {
      for (const build of held) {
        const conflict = build.waitsFor === (isOpen ? 'open' : 'closed') ? await build.resume() : undefined;
        if (conflict) return conflict;
      }
      if (!isOpen && held.every(({ waitsFor }) => waitsFor === undefined)) return undefined;
      await (isOpen ? gate.close() : gate.open());
    }
  } finally {
    for (const build of held) await build.abandon();
  }
}

class HeldBuild<Conflict> {
  /** The state of the table's gate in which it can go on. Undefined once it has ended. */
  waitsFor: 'open' | 'closed' | undefined = 'closed';
  #release: { resolve(): void; reject(reason: Error): void } | undefined;
  #onHeld: (() => void) | undefined;
  #outcome: Promise<Conflict | undefined> | undefined;

  constructor(private readonly build: Build<Conflict>) {}

  /** Lets it run until it is held again, or ends. */
  resume(): Promise<Conflict | undefined> {
    const isHeld = new Promise<undefined>((resolve) => {
      this.#onHeld = () => resolve(undefined);
    });
    this.waitsFor = undefined;
    this.#release?.resolve();
    this.#outcome ??= Promise.resolve(
      this.build({ open: () => this.#hold('open'), close: () => this.#hold('closed') }),
    );
    return Promise.race([isHeld, this.#outcome]);
  }

  /** Fails its wait, so that it stops following writes. */
  async abandon(): Promise<void> {
    this.#release?.reject(new Error('The build of another partition failed'));
    await this.#outcome?.catch(() => undefined);
  }

  #hold(state: 'open' | 'closed'): Promise<void> {
    this.waitsFor = state;
    this.#onHeld?.();
    return new Promise((resolve, reject) => {
      this.#release = { resolve, reject };
    });
  }
}
