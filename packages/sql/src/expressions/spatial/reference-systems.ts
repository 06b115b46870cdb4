/** The spatial reference systems that there are: the plane, WGS 84, and its projection for web maps. */

import { notSupported } from '@handlerton/core';
import { resultOutOfRange } from '../../errors/expressions.ts';
import {
  invalidSpatialOption,
  latitudeOutOfRange,
  longitudeOutOfRange,
  noUnitOfLength,
  unknownUnit,
} from '../../errors/spatial.ts';
import { type Position, positionsOf, type Shape } from './geometry.ts';

export const WGS_84 = 4326;
export const WEB_MERCATOR = 3857;

/** The ellipsoid of WGS 84, in metres. */
const EQUATORIAL_RADIUS = 6378137;
const FLATTENING = 1 / 298.257223563;
const RADIANS = Math.PI / 180;

export function knownSrid(srid: number, name: string): number {
  if (srid < 0 || srid >= 2 ** 32) throw resultOutOfRange('SRID', name);
  if (srid !== 0 && srid !== WGS_84 && srid !== WEB_MERCATOR)
    throw notSupported(`the spatial reference system ${srid}`);
  return srid;
}

export function checkDegrees(shape: Shape, name: string): void {
  for (const [longitude, latitude] of positionsOf(shape)) {
    if (longitude <= -180 || longitude > 180) throw longitudeOutOfRange(name, longitude);
    if (Math.abs(latitude) > 90) throw latitudeOutOfRange(name, latitude);
  }
}

/** Whether well-known text and binary have the latitude first, as WGS 84 does unless the options say otherwise. */
export function isLatitudeFirst(srid: number, options: string, name: string): boolean {
  const match = /^\s*(?:axis-order\s*=\s*(lat-long|long-lat|srid-defined)\s*)?$/.exec(options.toLowerCase());
  if (!match) throw invalidSpatialOption(name, options);
  return srid === WGS_84 && match[1] !== 'long-lat';
}

/** The angle between two places, seen from the centre of a sphere. */
export function centralAngle([x1, y1]: Position, [x2, y2]: Position): number {
  const haversine = (from: number, to: number): number => Math.sin((to * RADIANS - from * RADIANS) / 2) ** 2;
  const sum = haversine(y1, y2) + Math.cos(y1 * RADIANS) * Math.cos(y2 * RADIANS) * haversine(x1, x2);
  return 2 * Math.asin(Math.sqrt(Math.min(sum, 1)));
}

/** Metres on the ellipsoid, by Andoyer's approximation, which is also MySQL's. */
export function geodesicDistance(a: Position, b: Position): number {
  if (a[0] === b[0] && a[1] === b[1]) return 0;
  const [sinA, sinB] = [Math.sin(a[1] * RADIANS), Math.sin(b[1] * RADIANS)];
  const across = Math.cos(a[1] * RADIANS) * Math.cos(b[1] * RADIANS) * Math.cos(b[0] * RADIANS - a[0] * RADIANS);
  const angle = Math.acos(Math.min(Math.max(sinA * sinB + across, -1), 1));
  const term = (top: number, bottom: number): number => (bottom < Number.EPSILON ? 0 : top / bottom);
  const correction =
    term(angle + 3 * Math.sin(angle), 1 - Math.cos(angle)) * (sinA - sinB) ** 2 +
    term(angle - 3 * Math.sin(angle), 1 + Math.cos(angle)) * (sinA + sinB) ** 2;
  return EQUATORIAL_RADIUS * (angle - (FLATTENING / 4) * correction);
}

export function toWebMercator([longitude, latitude]: Position): Position {
  return [EQUATORIAL_RADIUS * longitude * RADIANS, EQUATORIAL_RADIUS * Math.asinh(Math.tan(latitude * RADIANS))];
}

export function fromWebMercator([x, y]: Position): Position {
  return [x / EQUATORIAL_RADIUS / RADIANS, Math.atan(Math.sinh(y / EQUATORIAL_RADIUS)) / RADIANS];
}

const METRES = new Map([
  ['metre', 1],
  ['kilometre', 1000],
  ['centimetre', 0.01],
  ['millimetre', 0.001],
  ['foot', 0.3048],
  ['yard', 0.9144],
  ['fathom', 1.8288],
  ['chain', 20.1168],
  ['link', 0.201168],
  ['statute mile', 1609.344],
  ['nautical mile', 1852],
  ['us survey foot', 1200 / 3937],
  ['us survey mile', 6336000 / 3937],
]);

/** A length in the unit of its reference system, converted to a named one. */
export function inUnit(length: number, srid: number, unit: string | undefined, name: string): number {
  if (unit === undefined) return length;
  if (srid === 0) throw noUnitOfLength(name);
  const metres = METRES.get(unit.toLowerCase());
  if (!metres) throw unknownUnit(unit);
  return length / metres;
}
