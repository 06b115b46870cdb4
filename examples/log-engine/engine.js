import { VFS } from '@handlerton/core';
import {
  assembleEngine,
  ByteReader,
  ByteWriter,
  columnCodec,
  folderOf,
  HashIndex,
  OrderedIndex,
  RowHeap,
} from '@handlerton/core/parts';
import { append, readLog, writeLog } from './log-file.js';

/** A durable engine from parts. Rows and indexes are in memory, and each change is appended to a log. */
export function logStructured() {
  const start = (services) => {
    const stores = logStores(services.get(VFS));
    return { engines: [assembleEngine({ name: 'LOG', stores, indexes: [OrderedIndex, HashIndex] })] };
  };
  return { name: 'log-structured', start };
}

function logStores(vfs) {
  return {
    create: ({ path }) => writeLog(vfs, `${path}.log`, []),
    open: ({ path, columns }) => new LoggedHeap(vfs, `${path}.log`, columns),
    // The server repeats a rename or a drop that a crash cut short.
    rename(from, to) {
      if (vfs.exists(`${from.path}.log`)) vfs.rename(`${from.path}.log`, `${to.path}.log`);
      for (const { path } of [from, to]) vfs.syncFolder(folderOf(path));
    },
    drop({ path }) {
      for (const extension of ['.log', '.log.new']) vfs.remove(path + extension);
      vfs.syncFolder(folderOf(path));
    },
  };
}

/** A record is a position, and then the row that is there now, if there is one. */
class LoggedHeap extends RowHeap {
  constructor(vfs, path, columns) {
    super();
    this.codecs = columns.map(({ type }) => columnCodec(type));
    const latest = new Map(Array.from(readLog(vfs, path), (record) => this.decode(record)));
    // Opening compacts the log to one record for each row.
    const records = [...latest.values()].filter(Boolean).map((row) => this.encode(super.insert(row), row));
    writeLog(vfs, path, records);
    this.file = vfs.open(path);
  }

  insert(row) {
    const position = super.insert(row);
    try {
      append(this.file, this.encode(position, row));
    } catch (error) {
      super.delete(position);
      throw error;
    }
    return position;
  }

  update(position, row) {
    append(this.file, this.encode(position, row));
    super.update(position, row);
  }

  delete(position) {
    append(this.file, this.encode(position));
    super.delete(position);
  }

  /** Called at the end of each statement that writes. */
  flush() {
    this.file.syncNow();
  }

  close() {
    this.flush();
    this.file.close();
  }

  encode(position, row = []) {
    const writer = new ByteWriter();
    writer.varint(position);
    row.forEach((value, column) => {
      const size = value === null ? -1 : this.codecs[column].size(value);
      writer.varint(size + 1);
      writer.reserve(size);
      if (value !== null) writer.length = this.codecs[column].write(value, writer.bytes, writer.length);
    });
    return writer.toBytes();
  }

  decode(record) {
    const reader = new ByteReader(record);
    const read = (codec) => {
      const size = reader.varint() - 1;
      return size < 0 ? null : codec.read(record, reader.skip(size), size);
    };
    return [reader.varint(), reader.remaining > 0 ? this.codecs.map(read) : undefined];
  }
}
