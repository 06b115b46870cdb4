import { EventReader } from './fields.ts';
import {
  CHECKSUM_BYTES,
  END_AT,
  EventType,
  FLAGS_AT,
  HEADER_BYTES,
  SERVER_ID_AT,
  TYPE_AT,
  uint32At,
} from './header.ts';

/** A place in a server's binlog. */
export interface LogPosition {
  readonly file: string;
  readonly position: number;
}

/** The number that a log file's name ends in. */
export function sequenceOf(file: string): number {
  return Number(file.slice(file.lastIndexOf('.') + 1));
}

export function comparePositions(a: LogPosition, b: LogPosition): number {
  return sequenceOf(a.file) - sequenceOf(b.file) || a.position - b.position;
}

/** One whole event. Its header is read as needed, and its body by whoever knows the type. */
export class LogEvent {
  /** @param checksummed Whether it ends in a checksum, which the description at the start of its file says. */
  constructor(
    readonly bytes: Uint8Array,
    readonly checksummed: boolean,
  ) {}

  get type(): number {
    return this.bytes[TYPE_AT];
  }

  get seconds(): number {
    return uint32At(this.bytes, 0);
  }

  get serverId(): number {
    return uint32At(this.bytes, SERVER_ID_AT);
  }

  /** Where it ends in the binlog that it was written to, or 0 if it was made up on the way. */
  get end(): number {
    return uint32At(this.bytes, END_AT);
  }

  get flags(): number {
    return this.bytes[FLAGS_AT] | (this.bytes[FLAGS_AT + 1] << 8);
  }

  body(): EventReader {
    return new EventReader(this.bytes, HEADER_BYTES, this.bytes.length - (this.checksummed ? CHECKSUM_BYTES : 0));
  }
}

/** The next event of a stream. A description says for itself, and for those after it, whether there are checksums. */
export function nextEvent(bytes: Uint8Array, checksummed: boolean): LogEvent {
  const describes = bytes[TYPE_AT] === EventType.Format_desc;
  return new LogEvent(bytes, describes ? bytes[bytes.length - CHECKSUM_BYTES - 1] === 1 : checksummed);
}
