import type { SqlError } from '@handlerton/core';
import { badParameter, packetTooLarge } from '../../errors/protocol.ts';
import type { TypedValue } from '../../expressions/index.ts';
import { ByteQueue } from '../../files/byte-queue.ts';
import type { PreparedStatement } from '../../session/prepared-statement.ts';
import type { Payload } from '../packets/payload.ts';
import { readParameter, stringParameter, type TextContext } from './binary-parameters.ts';
import { NULL_PARAMETER } from './parameter-values.ts';

/** A prepared statement, with what its client has said about the parameters. */
export class ClientStatement {
  /** A client sends the types once, and again only when they change. */
  #types: number[] = [];
  #longData: Map<number, ByteQueue> | undefined;
  /** Long data is not answered, so its fault is reported by the next execution. */
  #fault: SqlError | undefined;

  constructor(readonly prepared: PreparedStatement) {}

  addLongData(index: number, bytes: Uint8Array, limit: number): void {
    this.#longData ??= new Map();
    const data = this.#longData.get(index) ?? new ByteQueue();
    if (index >= this.prepared.parameterCount) this.#fault = badParameter(index, 'does not exist');
    else if (data.length + bytes.length > limit) this.#fault = packetTooLarge(limit);
    if (this.#fault) return;
    data.push(bytes);
    this.#longData.set(index, data);
  }

  reset(): void {
    this.#longData = undefined;
    this.#fault = undefined;
  }

  /** `NULL bitmap | types follow | type (2) for each | value for each that is neither NULL nor long data` */
  readParameters(payload: Payload, context: TextContext): TypedValue[] {
    const longData = this.#longData;
    const fault = this.#fault;
    this.reset();
    if (fault) throw fault;
    const count = this.prepared.parameterCount;
    if (count === 0) return [];
    const nulls = payload.skip((count + 7) >> 3);
    if (payload.uint8() !== 0) this.#types = readTypes(payload, count);
    if (this.#types.length === 0) throw badParameter(0, 'has not been given a type');
    return this.#types.map((type, index) => {
      const data = longData?.get(index);
      if (data) return stringParameter(data.take(data.length), type, index, context);
      const isNull = payload.bytes[nulls + (index >> 3)] & (1 << (index & 7));
      return isNull ? NULL_PARAMETER : readParameter(payload, type, index, context);
    });
  }
}

function readTypes(payload: Payload, count: number): number[] {
  const types: number[] = [];
  while (types.length < count) types.push(payload.uint16());
  return types;
}
