/**
 * Reads a socket without Node's readable stream, which allocates 64 KB for each read and ticks after it. That is about
 * a tenth of the cost of a point select (`npm run bench -- point-select`).
 *
 * Node offers this, as `onread`, only to sockets that connect. So the handle of an accepted socket, which is not public,
 * is moved to a new one. Where it does not look as expected, the socket is read as a stream.
 */
import type { Socket, SocketConstructorOpts } from 'node:net';

const READ_BYTES = 64 * 1024;

/** One serves all sockets, since each read is copied out of it at once. */
let shared: Buffer | undefined;

/** Takes a paused socket that nothing has been read from, and gives the one to use in its place. */
export function readDirectly(accepted: Socket, receive: (chunk: Uint8Array) => void): Socket {
  const owner = accepted as Socket & { _handle?: { useUserBuffer?: unknown } | null };
  const handle = owner._handle;
  if (typeof handle?.useUserBuffer !== 'function') return accepted.on('data', receive).resume();
  owner._handle = null;
  accepted.destroy();
  shared ??= Buffer.allocUnsafeSlow(READ_BYTES);
  const buffer = shared;
  const callback = (length: number): void => {
    const chunk = Buffer.allocUnsafe(length);
    buffer.copy(chunk, 0, 0, length);
    receive(chunk);
  };
  const { Socket } = process.getBuiltinModule('node:net');
  return new Socket({ handle, onread: { buffer, callback } } as SocketConstructorOpts);
}
