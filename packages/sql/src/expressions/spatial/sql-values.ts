/** Geometries from SQL values: a string serves if its bytes are the stored form of one. */

import type { DataType } from '@handlerton/core';
import { invalidGeometry, notAGeometry, wrongColumnSrid } from '../../errors/spatial.ts';
import { bytesReader } from '../conversion/strings.ts';
import type { Environment } from '../environment.ts';
import type { Reader } from '../nodes.ts';
import type { Store, Target } from '../storing/target.ts';
import { decodeGeometry, encodeGeometry } from './binary.ts';
import { type Geometry, type Shape, shapeTypeNamed } from './geometry.ts';

export const GEOMETRY: DataType = { kind: 'geometry', shape: 'geometry' };

export function geometryReader(from: DataType, name: string, environment: Environment): Reader<Geometry> {
  const read = bytesReader(from, environment);
  return (value) => {
    const geometry = decodeGeometry(read(value));
    if (!geometry) throw invalidGeometry(name);
    return geometry;
  };
}

/** A collection column takes the three collections of one kind as well. */
export function geometryStore(
  from: DataType,
  { shape, srid }: Extract<DataType, { kind: 'geometry' }>,
  target: Target,
): Store {
  const read = bytesReader(from, target.environment);
  const wanted = shapeTypeNamed(shape);
  const fits = ({ type }: Shape): boolean =>
    !wanted || type === wanted || (wanted === 'GeometryCollection' && type.startsWith('Multi'));
  return (value) => {
    const geometry = decodeGeometry(read(value));
    if (!geometry || !fits(geometry.shape)) throw notAGeometry();
    if (srid !== undefined && srid !== geometry.srid) throw wrongColumnSrid(target.name, geometry.srid, srid);
    return encodeGeometry(geometry);
  };
}
