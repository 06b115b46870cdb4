import type { Transport } from '../transport.ts';
import { Compression } from './compression.ts';
import { PacketReader } from './packet-reader.ts';
import { PacketWriter } from './packet-writer.ts';
import type { Payload } from './payload.ts';

const SLAB_BYTES = 64 * 1024;

/** Packets in both directions over one transport, compressed or not. */
export class Wire {
  readonly writer: PacketWriter = new PacketWriter(SLAB_BYTES);
  readonly #reader = new PacketReader();
  #compression: Compression | undefined;

  constructor(private readonly transport: Transport) {}

  /** The bytes that have arrived and have not been read. */
  get backlog(): number {
    return this.#reader.queue.length + (this.#compression?.queue.length ?? 0);
  }

  receive(chunk: Uint8Array): void {
    (this.#compression ?? this.#reader).queue.push(chunk);
  }

  /** The next whole payload. What is written from now on is numbered as its answer, or as its refusal. */
  read(limit: number): Payload | undefined {
    try {
      for (;;) {
        const payload = this.#reader.next(limit);
        const unpacked = payload ? undefined : this.#compression?.next();
        if (!unpacked) return payload;
        this.#reader.queue.push(unpacked);
      }
    } finally {
      this.writer.sequence = this.#reader.sequence + 1;
    }
  }

  /** Sends the packets that have been written. A promise says that the client is not keeping up. */
  flush(): Promise<void> | undefined {
    return this.writer.flush(this.#compression ?? this.transport);
  }

  /** Compresses all that follows, in both directions. */
  compress(): void {
    this.flush();
    const { queue } = this.#reader;
    this.#compression = new Compression(this.transport);
    this.#compression.queue.push(queue.take(queue.length));
  }
}
