/** Errors of the spatial types and their functions. */

import { SqlError } from '@handlerton/core';
import { excerpt } from './expressions.ts';

export function notAGeometry(): SqlError {
  return new SqlError(
    1416,
    'ER_CANT_CREATE_GEOMETRY_OBJECT',
    '22003',
    'The value is not a geometry of the kind that the column holds',
  );
}

export function wrongColumnSrid(column: string, given: number, wanted: number): SqlError {
  return new SqlError(
    3643,
    'ER_WRONG_SRID_FOR_COLUMN',
    'HY000',
    `The geometry has SRID ${given}, and column '${column}' takes only SRID ${wanted}`,
  );
}

export function invalidGeometry(name: string): SqlError {
  return new SqlError(
    3037,
    'ER_GIS_INVALID_DATA',
    '22023',
    `${name.toUpperCase()} was given data that is not a valid geometry`,
  );
}

export function differentSrids(name: string, a: number, b: number): SqlError {
  return new SqlError(
    3033,
    'ER_GIS_DIFFERENT_SRIDS',
    'HY000',
    `The geometries given to ${name.toUpperCase()} have different SRIDs: ${a} and ${b}`,
  );
}

export function unexpectedShape(name: string, wanted: string, given: string): SqlError {
  const message = `${name.toUpperCase()} takes a ${wanted.toUpperCase()}, not a ${given.toUpperCase()}`;
  return new SqlError(3516, 'ER_UNEXPECTED_GEOMETRY_TYPE', '22S01', message);
}

export function partIsNoGeometry(name: string): SqlError {
  return new SqlError(
    1367,
    'ER_ILLEGAL_VALUE_FOR_TYPE',
    '22007',
    `The arguments of ${name.toUpperCase()} must be geometries`,
  );
}

export function longitudeOutOfRange(name: string, longitude: number): SqlError {
  const message = `The longitude ${longitude} given to ${name.toUpperCase()} must be above -180 and at most 180`;
  return new SqlError(3616, 'ER_LONGITUDE_OUT_OF_RANGE', '22S02', message);
}

export function latitudeOutOfRange(name: string, latitude: number): SqlError {
  const message = `The latitude ${latitude} given to ${name.toUpperCase()} must be from -90 to 90`;
  return new SqlError(3617, 'ER_LATITUDE_OUT_OF_RANGE', '22S03', message);
}

export function notGeographic(name: string, srid: number): SqlError {
  return new SqlError(
    3726,
    'ER_SRS_NOT_GEOGRAPHIC',
    '22S00',
    `${name.toUpperCase()} needs a geographic reference system, which SRID ${srid} is not`,
  );
}

export function notOnSphere(name: string): SqlError {
  return new SqlError(
    3704,
    'ER_NOT_IMPLEMENTED_FOR_CARTESIAN_SRS',
    '22S00',
    `${name.toUpperCase()} takes only points and multipoints`,
  );
}

export function radiusNotPositive(name: string): SqlError {
  return new SqlError(
    3706,
    'ER_NONPOSITIVE_RADIUS',
    '22003',
    `The radius given to ${name.toUpperCase()} must be above zero`,
  );
}

export function invalidSpatialOption(name: string, options: string): SqlError {
  const message = `${name.toUpperCase()} takes axis-order=lat-long, long-lat or srid-defined, not '${excerpt(options)}'`;
  return new SqlError(3559, 'ER_INVALID_OPTION_VALUE', '22023', message);
}

export function unknownUnit(unit: string): SqlError {
  return new SqlError(3902, 'ER_UNIT_NOT_FOUND', 'SU001', `There is no unit of length named '${excerpt(unit)}'`);
}

export function noUnitOfLength(name: string): SqlError {
  return new SqlError(
    3882,
    'ER_GEOMETRY_IN_UNKNOWN_LENGTH_UNIT',
    'SU001',
    `${name.toUpperCase()} cannot convert from SRID 0, which has no unit of length`,
  );
}

export function invalidGeoJson(reason: string): SqlError {
  return new SqlError(3072, 'ER_INVALID_GEOJSON_UNSPECIFIED', 'HY000', `Invalid GeoJSON: ${reason}`);
}

export function missingGeoJsonMember(member: string): SqlError {
  return new SqlError(
    3070,
    'ER_INVALID_GEOJSON_MISSING_MEMBER',
    'HY000',
    `Invalid GeoJSON: the member '${member}' is missing`,
  );
}

export function wrongGeoJsonMember(member: string, type: string): SqlError {
  return new SqlError(
    3071,
    'ER_INVALID_GEOJSON_WRONG_TYPE',
    'HY000',
    `Invalid GeoJSON: the member '${member}' must be ${type}`,
  );
}

export function tooManyDimensions(count: number): SqlError {
  return new SqlError(3073, 'ER_DIMENSION_UNSUPPORTED', 'HY000', `A position has 2 coordinates, not ${count}`);
}

export function nullInSpatialIndex(column: string): SqlError {
  return new SqlError(
    1252,
    'ER_SPATIAL_CANT_HAVE_NULL',
    '42000',
    `The column '${column}' of a SPATIAL index must be NOT NULL`,
  );
}

export function spatialIndexNeedsGeometry(column: string): SqlError {
  const message = `A SPATIAL index takes a geometry, which the column '${column}' is not`;
  return new SqlError(1687, 'ER_SPATIAL_MUST_HAVE_GEOM_COL', '42000', message);
}

export function uniqueGeometry(): SqlError {
  return new SqlError(3728, 'ER_SPATIAL_UNIQUE_INDEX', 'HY000', 'An index on a geometry cannot be primary or unique');
}

export function spatialIndexAlgorithm(algorithm: string): SqlError {
  const message = `An index on a geometry is an R-tree, and cannot be USING ${algorithm.toUpperCase()}`;
  return new SqlError(3729, 'ER_INDEX_TYPE_NOT_SUPPORTED_FOR_SPATIAL_INDEX', 'HY000', message);
}
