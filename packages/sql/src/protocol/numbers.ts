/** The numbers that the MySQL protocol assigns. */

export const Capability = {
  LONG_PASSWORD: 0x1,
  FOUND_ROWS: 0x2,
  LONG_FLAG: 0x4,
  CONNECT_WITH_DB: 0x8,
  COMPRESS: 0x20,
  LOCAL_FILES: 0x80,
  IGNORE_SPACE: 0x100,
  PROTOCOL_41: 0x200,
  INTERACTIVE: 0x400,
  SSL: 0x800,
  TRANSACTIONS: 0x2000,
  SECURE_CONNECTION: 0x8000,
  MULTI_STATEMENTS: 0x1_0000,
  MULTI_RESULTS: 0x2_0000,
  PS_MULTI_RESULTS: 0x4_0000,
  PLUGIN_AUTH: 0x8_0000,
  CONNECT_ATTRS: 0x10_0000,
  PLUGIN_AUTH_LENENC_DATA: 0x20_0000,
  SESSION_TRACK: 0x80_0000,
  DEPRECATE_EOF: 0x100_0000,
} as const;

export const Status = {
  IN_TRANSACTION: 0x1,
  AUTOCOMMIT: 0x2,
  MORE_RESULTS: 0x8,
  NO_BACKSLASH_ESCAPES: 0x200,
  OUT_PARAMETERS: 0x1000,
  SESSION_STATE_CHANGED: 0x4000,
} as const;

export const Command = {
  QUIT: 1,
  INIT_DB: 2,
  QUERY: 3,
  FIELD_LIST: 4,
  REFRESH: 7,
  STATISTICS: 9,
  PROCESS_KILL: 12,
  PING: 14,
  CHANGE_USER: 17,
  BINLOG_DUMP: 0x12,
  REGISTER_REPLICA: 0x15,
  PREPARE: 22,
  EXECUTE: 23,
  SEND_LONG_DATA: 24,
  CLOSE_STATEMENT: 25,
  RESET_STATEMENT: 26,
  SET_OPTION: 27,
  FETCH: 28,
  RESET_CONNECTION: 31,
} as const;

/** The first byte of a packet from the server. */
export const Marker = {
  OK: 0,
  MORE_AUTH_DATA: 1,
  NULL: 0xfb,
  FILE_WANTED: 0xfb,
  EOF: 0xfe,
  AUTH_SWITCH: 0xfe,
  ERROR: 0xff,
} as const;

export const FieldType = {
  DECIMAL: 0,
  TINY: 1,
  SHORT: 2,
  LONG: 3,
  FLOAT: 4,
  DOUBLE: 5,
  NULL: 6,
  TIMESTAMP: 7,
  LONGLONG: 8,
  INT24: 9,
  DATE: 10,
  TIME: 11,
  DATETIME: 12,
  YEAR: 13,
  VARCHAR: 15,
  BIT: 16,
  JSON: 245,
  NEWDECIMAL: 246,
  ENUM: 247,
  SET: 248,
  TINY_BLOB: 249,
  MEDIUM_BLOB: 250,
  LONG_BLOB: 251,
  BLOB: 252,
  VAR_STRING: 253,
  STRING: 254,
  GEOMETRY: 255,
} as const;

export const FieldFlag = {
  NOT_NULL: 0x1,
  PRIMARY_KEY: 0x2,
  UNIQUE_KEY: 0x4,
  MULTIPLE_KEY: 0x8,
  BLOB: 0x10,
  UNSIGNED: 0x20,
  ZEROFILL: 0x40,
  BINARY: 0x80,
  ENUM: 0x100,
  AUTO_INCREMENT: 0x200,
  TIMESTAMP: 0x400,
  SET: 0x800,
  NO_DEFAULT_VALUE: 0x1000,
  ON_UPDATE_NOW: 0x2000,
  PART_KEY: 0x4000,
} as const;

/**
 * A packet is a header and a payload. A payload of `LONGEST_PAYLOAD` bytes goes on in the next packet.
 *
 *     0                 3          4
 *     | payload length  | sequence | payload …
 */
export const HEADER_BYTES = 4;
export const SEQUENCE_OFFSET = 3;
export const LONGEST_PAYLOAD = 0xff_ffff;

/** Starts each event that is sent to a semi-synchronous replica, and each acknowledgement. */
export const SEMI_SYNC_MARK = 0xef;
