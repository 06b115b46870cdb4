import type { ClientCharsets } from './character-sets.ts';
import { Marker } from './numbers.ts';
import type { Wire } from './packets/wire.ts';

/** Asks a client for one of its files, for LOAD DATA LOCAL. It sends packets of the file's bytes, and then an empty one. */
export class ClientFiles {
  /** The client has not sent all of a file, and will read no answer until it has. */
  unfinished = false;
  /** The latest wait for a packet, which an interrupted statement leaves behind. */
  #reading: Promise<unknown> | undefined;

  constructor(
    private readonly wire: Wire,
    private readonly charsets: ClientCharsets,
  ) {}

  async *read(name: string): AsyncGenerator<Uint8Array> {
    this.wire.writer.begin().uint8(Marker.FILE_WANTED).text(name, this.charsets.client).finish();
    this.unfinished = true;
    while (this.unfinished) yield await this.#nextChunk();
  }

  /** Passes over the rest of a file whose statement has failed. */
  async discard(): Promise<void> {
    await this.#reading;
    while (this.unfinished) await this.#nextChunk();
  }

  #nextChunk(): Promise<Uint8Array> {
    const reading = this.wire.reply().then((chunk) => {
      this.unfinished = chunk.length > 0;
      return chunk;
    });
    this.#reading = reading;
    return reading;
  }
}
