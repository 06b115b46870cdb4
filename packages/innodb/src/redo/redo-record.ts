/**
 * The redo log is a stream of groups, one for each mini-transaction. Recovery applies a group whole or not at all.
 *
 *     group:   length of the whole group (4)  record ...
 *     record:  type (1)  space (4)  page (4)  body          with SAME_PAGE in the type, space and page are left out
 *
 * A record can be applied with nothing but its page at hand: none needs a table's definition.
 */

export const GROUP_HEADER_SIZE = 4;
export const SAME_PAGE = 0x80;

export const RedoType = {
  /** No body. The page starts afresh, so what the file holds for it does not matter. */
  clear: 1,
  /** offset (2), length (2), bytes */
  write: 2,
  /** predecessor (2), header size (2), size (2), header size of the freed record whose place it takes (2), bytes */
  insert: 3,
  /** origin (2), size (2) */
  remove: 4,
  /** count (2), then header size (2) and size (2) for each of the first `count` records. The others are dropped. */
  repack: 5,
} as const;
