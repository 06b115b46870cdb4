import type { Rectangle } from '../contract/spatial.ts';

const SRID_BYTES = 4;
const [POINT, LINE_STRING, POLYGON] = [1, 2, 3];

/** Where empty geometries are taken to be, so that an index can find those that equal one. */
const FAR = Number.POSITIVE_INFINITY;

/** The bounding rectangle of a geometry in its stored form: an SRID, and little-endian WKB that the server has checked. */
export function envelopeOf(geometry: Uint8Array): Rectangle {
  const view = new DataView(geometry.buffer, geometry.byteOffset, geometry.length);
  let [minX, minY, maxX, maxY] = [FAR, FAR, -FAR, -FAR];
  let at = SRID_BYTES;
  const word = (): number => {
    at += 4;
    return view.getUint32(at - 4, true);
  };
  const positions = (count: number): void => {
    for (const end = at + 16 * count; at < end; at += 16) {
      const [x, y] = [view.getFloat64(at, true), view.getFloat64(at + 8, true)];
      [minX, maxX] = [Math.min(minX, x), Math.max(maxX, x)];
      [minY, maxY] = [Math.min(minY, y), Math.max(maxY, y)];
    }
  };
  // The members of a collection follow its count as whole shapes, so nesting needs no stack.
  while (at++ < geometry.length) {
    const type = word();
    const count = type === POINT ? 1 : word();
    if (type <= LINE_STRING) positions(count);
    else if (type === POLYGON) for (let ring = 0; ring < count; ring++) positions(word());
  }
  return minX > maxX ? { minX, minY, maxX: FAR, maxY: FAR } : { minX, minY, maxX, maxY };
}
