export const INT = { kind: 'integer', bytes: 4 };
export const BIGINT = { kind: 'integer', bytes: 8 };
export const BLOB = { kind: 'binary', form: 'large', length: 2 ** 32 - 1 };
export const TEXT = { kind: 'text', form: 'large', length: 2 ** 24 - 1, collation: 'utf8mb4_general_ci' };
export const GEOMETRY = { kind: 'geometry', shape: 'geometry' };
export const varchar = (length) => ({ kind: 'text', form: 'varying', length, collation: 'utf8mb4_general_ci' });

let lastId = 0;

/** Columns by name, and indexes as `[kind, ...parts]`, where a part may be just a column's place. */
export function define(name, columns, indexes = [], more = {}) {
  const parts = (list) => list.map((part) => (typeof part === 'number' ? { column: part } : part));
  const primary = indexes.filter(([kind]) => kind === 'primary').flatMap(([, ...list]) => parts(list));
  return {
    id: ++lastId,
    database: 'test',
    name,
    path: `test/${name}`,
    columns: Object.entries(columns).map(([name, { autoIncrement, ...type }], place) => ({
      name,
      type,
      nullable: !primary.some(({ column }) => column === place),
      autoIncrement,
    })),
    indexes: indexes.map(([kind, ...list], id) => ({
      id,
      name: kind === 'primary' ? 'PRIMARY' : `index${id}`,
      kind,
      parts: parts(list),
    })),
    options: {},
    ...more,
  };
}

/** A seeded source of whole numbers below a limit. */
export function randomOf(seed) {
  let state = (seed * 2654435761 + 1) >>> 0;
  return (limit) => {
    state = (state + 0x9e3779b9) >>> 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) % limit;
  };
}

export const numbered = (count, make) => Array.from({ length: count }, (_, id) => make(id));

/** A point, or the line across a rectangle, in the stored form of a geometry. */
export function geometryOf(...coordinates) {
  const header = coordinates.length === 2 ? [0, 0, 0, 0, 1, 1, 0, 0, 0] : [0, 0, 0, 0, 1, 2, 0, 0, 0, 2, 0, 0, 0];
  return Uint8Array.of(...header, ...new Uint8Array(Float64Array.from(coordinates).buffer));
}
