import { packetTooLarge } from '../../errors/protocol.ts';
import { ByteQueue } from '../../files/byte-queue.ts';
import { HEADER_BYTES, LONGEST_PAYLOAD, SEQUENCE_OFFSET } from '../numbers.ts';
import { Payload } from './payload.ts';

/** Cuts what a client sends into payloads. */
export class PacketReader {
  readonly queue: ByteQueue = new ByteQueue();
  readonly #payload = new Payload();

  /** @param answers Is told the sequence number that follows each header, for its answer or its refusal. */
  constructor(private readonly answers: { sequence: number }) {}

  /** The next payload if all of it has arrived, valid until the next call. One over `limit` is refused unread. */
  next(limit: number): Payload | undefined {
    const { queue } = this;
    let total = 0;
    let offset = queue.start;
    for (let length = LONGEST_PAYLOAD; length === LONGEST_PAYLOAD; offset += HEADER_BYTES + length) {
      if (offset + HEADER_BYTES > queue.end) return undefined;
      length = queue.uint24At(offset);
      total += length;
      this.answers.sequence = queue.bytes[offset + SEQUENCE_OFFSET] + 1;
      if (total > limit) throw packetTooLarge(limit);
    }
    if (offset > queue.end) return undefined;
    if (total < LONGEST_PAYLOAD) this.#payload.aim(queue.bytes, offset - total, offset);
    else this.#payload.aim(this.#joined(total), 0, total);
    queue.start = offset;
    return this.#payload;
  }

  #joined(total: number): Uint8Array {
    const whole = new Uint8Array(total);
    for (let filled = 0; filled < total; filled += LONGEST_PAYLOAD) {
      this.queue.start += HEADER_BYTES;
      whole.set(this.queue.take(Math.min(LONGEST_PAYLOAD, total - filled)), filled);
    }
    return whole;
  }
}
