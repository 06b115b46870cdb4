/** What the spatial functions check of their arguments, and how they give their results. */

import { notSupported } from '@handlerton/core';
import { differentSrids, invalidGeometry, unexpectedShape } from '../../../errors/spatial.ts';
import { encodeGeometry } from '../../spatial/binary.ts';
import { type Geometry, isWellFormed, type Shape, type ShapeOf, type ShapeType } from '../../spatial/geometry.ts';
import { type Metric, planarDistance } from '../../spatial/lines.ts';
import { checkDegrees, geodesicDistance, knownSrid, WEB_MERCATOR, WGS_84 } from '../../spatial/reference-systems.ts';

/** The stored form of a new geometry. */
export function checkedGeometry(srid: number, shape: Shape, name: string): Uint8Array {
  if (!isWellFormed(shape)) throw invalidGeometry(name);
  if (knownSrid(srid, name) === WGS_84) checkDegrees(shape, name);
  return encodeGeometry({ srid, shape });
}

export function sharedSrid(a: Geometry, b: Geometry, name: string): number {
  if (a.srid !== b.srid) throw differentSrids(name, a.srid, b.srid);
  return a.srid;
}

export function expectShape<Type extends ShapeType>(
  { shape }: Geometry,
  name: string,
  ...types: Type[]
): ShapeOf<Type> {
  if (!types.some((type) => type === shape.type)) throw unexpectedShape(name, types.join(' or '), shape.type);
  return shape as ShapeOf<Type>;
}

/** Runs an algorithm of the plane. It fails on some shapes that cross themselves. */
export function inPlane<T>(srid: number, name: string, compute: () => T): T {
  if (srid !== 0 && srid !== WEB_MERCATOR)
    throw notSupported(`${name.toUpperCase()} in the spatial reference system ${srid}`);
  try {
    return compute();
  } catch (error) {
    throw error instanceof Error && error.name.endsWith('Exception') ? invalidGeometry(name) : error;
  }
}

export function metricOf(srid: number, name: string): Metric {
  return knownSrid(srid, name) === WGS_84 ? geodesicDistance : planarDistance;
}
