/** The rules for a SPATIAL index, which has one whole geometry column that is never NULL. */
import type { KeyPart } from '@handlerton/core';
import { type ColumnSchema, placeOf } from '../../../catalog/schema.ts';
import {
  badPrefix,
  generatedColumnCannot,
  noSuchKeyColumn,
  spatialRefused,
  tooManyKeyParts,
} from '../../../errors/definition.ts';
import {
  nullInSpatialIndex,
  spatialIndexAlgorithm,
  spatialIndexNeedsGeometry,
  uniqueGeometry,
} from '../../../errors/spatial.ts';
import { wrongUsage } from '../../../errors/syntax.ts';
import type { IndexDraft, TableDraft } from './draft.ts';

/** As in MySQL 8.0, a plain index on a geometry is a spatial one. */
export function withSpatialKind(index: IndexDraft, columns: readonly ColumnSchema[]): IndexDraft {
  const isOnGeometry = index.parts.some(({ column }) => columns[placeOf(columns, column)]?.type.kind === 'geometry');
  if (!isOnGeometry || index.kind === 'fulltext') return index;
  if (index.kind === 'primary' || index.kind === 'unique') throw uniqueGeometry();
  return { ...index, kind: 'spatial' };
}

export function spatialParts(index: IndexDraft, { engine }: TableDraft, columns: readonly ColumnSchema[]): KeyPart[] {
  if (!engine.traits?.spatial) throw spatialRefused(engine.name);
  if (index.parts.length > 1) throw tooManyKeyParts(1);
  if (index.using) throw spatialIndexAlgorithm(index.using);
  const [part] = index.parts;
  const column = placeOf(columns, part.column);
  if (column < 0) throw noSuchKeyColumn(part.column);
  const { name, type, nullable, generated } = columns[column];
  if (type.kind !== 'geometry') throw spatialIndexNeedsGeometry(name);
  if (part.prefix !== undefined) throw badPrefix(name);
  if (part.descending) throw wrongUsage('SPATIAL', 'DESC');
  if (generated?.stored === false) throw generatedColumnCannot('be in a SPATIAL index unless it is stored');
  if (nullable) throw nullInSpatialIndex(name);
  return [{ column }];
}
