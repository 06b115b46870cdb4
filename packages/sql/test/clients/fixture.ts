import { once } from 'node:events';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { innodb } from '@handlerton/innodb';
import { memory } from '@handlerton/memory';
import { createDatabase } from '@handlerton/sql';
import mysql from 'mysql2/promise';
import { onTestFinished } from 'vitest';

/** A database that is closed when the test ends. */
export async function openDatabase(variables = {}, options = {}) {
  const db = await createDatabase({ plugins: [innodb(), memory()], variables, ...options });
  onTestFinished(() => db.close());
  return db;
}

/** A mysql2 connection: in process, unless the options name a port or a socket. */
export async function driverOf(db, options = {}) {
  const way = options.port || options.socketPath ? { host: '127.0.0.1' } : { stream: db.stream };
  const connection = await mysql.createConnection({ user: 'root', database: 'test', ...way, ...options });
  connection.on('error', () => {});
  onTestFinished(() => connection.destroy());
  return connection;
}

/** The first value of the first row, from a database or a driver. */
export async function firstValue(client, sql, values = undefined) {
  const result = await client.query(sql, values);
  return Object.values((result.rows ?? result[0])[0])[0];
}

/** The number of the error, or `ok`. */
export function outcomeOf(promise) {
  return promise.then(
    () => 'ok',
    (error) => error.errno ?? error.code ?? error,
  );
}

export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'handlerton-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const bytesOf = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

export function packet(sequence, ...parts) {
  const payload = bytesOf(...parts);
  return bytesOf([payload.length, payload.length >> 8, payload.length >> 16, sequence], payload);
}

/** The login of a client with only the capabilities of MySQL 4.1, and no password. */
export const OLD_LOGIN = packet(1, [0x08, 0x82, 0, 0, 0, 0, 0, 1, 33], Buffer.alloc(23), 'root\0\0test\0');

/** Speaks the protocol by hand. `read` gives the next payload, or undefined once the server has hung up. */
export function rawClient(stream) {
  let received = Buffer.alloc(0);
  let ended = false;
  const note = (change) => (chunk) => {
    change(chunk);
    stream.emit('news');
  };
  stream.on(
    'data',
    note((chunk) => (received = bytesOf(received, chunk))),
  );
  stream.on(
    'close',
    note(() => (ended = true)),
  );
  onTestFinished(() => stream.destroy());
  return {
    write: (bytes) => stream.write(bytes),
    async read() {
      const isWhole = () => received.length >= 4 && received.length >= 4 + received.readUIntLE(0, 3);
      while (!isWhole() && !ended) await once(stream, 'news');
      if (!isWhole()) return undefined;
      const payload = received.subarray(4, 4 + received.readUIntLE(0, 3));
      received = received.subarray(4 + payload.length);
      return payload;
    },
  };
}

export async function loggedInRawClient(db) {
  const client = rawClient(db.stream());
  await client.read();
  client.write(OLD_LOGIN);
  await client.read();
  return client;
}

export const errnoOf = (payload) => (payload?.[0] === 0xff ? payload.readUInt16LE(1) : undefined);
