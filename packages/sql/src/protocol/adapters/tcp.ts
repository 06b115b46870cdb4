import type { AddressInfo, Socket } from 'node:net';
import { type Acceptor, Gate, type Transport } from '../transport.ts';

/** How long a client has to read our last words before its socket is destroyed. */
const LINGER_MILLISECONDS = 5000;

export interface TcpListener {
  readonly port: number;
  /** Stops listening, and drops the clients. */
  close(): Promise<void>;
}

export function isLoopback(address: string): boolean {
  return address === '::1' || /^(::ffff:)?127(\.\d{1,3}){3}$/.test(address);
}

export async function listenOnTcp(host: string, port: number, accept: Acceptor): Promise<TcpListener> {
  const sockets = new Set<Socket>();
  const listener = process.getBuiltinModule('node:net').createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.on('close', () => sockets.delete(socket)));
    serve(socket, accept);
  });
  // The handler stays: a later error is a failed accept, after which the listener goes on.
  await new Promise<void>((resolve, reject) => listener.on('error', reject).listen({ host, port }, resolve));
  return {
    port: (listener.address() as AddressInfo).port,
    close: () =>
      new Promise((resolve) => {
        listener.close(() => resolve());
        for (const socket of sockets) socket.destroy();
      }),
  };
}

/**
 * Reading into one buffer with `onread` would save an allocation for each query, but Node's public API offers it only
 * for sockets that connect, not for those that a server accepts.
 */
function serve(socket: Socket, accept: Acceptor): void {
  const drained = new Gate();
  const address = socket.remoteAddress ?? '';
  const local = isLoopback(address);
  const transport: Transport = {
    local,
    host: local ? 'localhost' : address,
    write(bytes, start, end) {
      if (!socket.writable) return undefined;
      socket.write(Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start));
      return socket.writableLength > 0 && socket.writableNeedDrain ? drained.wait() : undefined;
    },
    setReading: (reading) => (reading ? socket.resume() : socket.pause()),
    close() {
      if (socket.destroyed) return;
      // Reading goes on, because closing with unread input resets the socket, and the client would lose our answer.
      const linger = setTimeout(() => socket.destroy(), LINGER_MILLISECONDS).unref();
      socket.on('close', () => clearTimeout(linger));
      socket.resume().end();
    },
  };
  const receiver = accept(transport);
  const gone = (): void => {
    receiver.disconnected();
    drained.open();
  };
  socket.on('data', (chunk) => receiver.receive(chunk));
  socket.on('drain', () => drained.open());
  socket.on('end', gone).on('error', gone).on('close', gone);
}
