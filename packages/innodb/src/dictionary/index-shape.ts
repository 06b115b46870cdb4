/**
 * The fields of a table's indexes, as they follow from its definition.
 *
 *     clustered:  key fields   transaction id   roll pointer   every other column   columns that were added later
 *     secondary:  key fields   the fields of the clustered key that are not among them
 */

import type { IndexDefinition, KeyPart, TableDefinition } from '@handlerton/core';
import { RecordKind } from '../page/record-header.ts';
import {
  columnField,
  type Field,
  Hidden,
  hiddenField,
  ROLL_POINTER_SIZE,
  ROW_ID_SIZE,
  spatialField,
  TRANSACTION_ID_SIZE,
} from '../record/field.ts';
import { RecordLayout } from '../record/record-layout.ts';
import type { StoredAddition } from './added-columns.ts';
import { addedField } from './added-columns.ts';

/** The clustered index of a table that has no key to cluster on. */
export const HIDDEN_INDEX_NAME = 'GEN_CLUST_INDEX';
const HIDDEN_INDEX_ID = 0;
const MAX_MERGE_PERCENT = 50;

export interface IndexShape {
  /** Its number in the tablespace. */
  readonly id: number;
  readonly name: string;
  /** Its place in the definition, or -1. */
  readonly place: number;
  readonly clustered: boolean;
  readonly spatial: boolean;
  readonly layout: RecordLayout;
  /** How many leading fields order its records. */
  readonly keyFields: number;
  /** How many leading fields no two rows share, or 0 if it is not unique. */
  readonly uniqueFields: number;
  /** A page that is less full than this share looks for a neighbour to join. */
  readonly mergeThreshold: number;
}

/** The clustered index, and then the others in the order of the definition. */
export function shapesOf(definition: TableDefinition, additions: readonly StoredAddition[] = []): IndexShape[] {
  const clustered = clusteredShape(definition, additions);
  const clusteredKey = clustered.layout.fields.slice(0, clustered.keyFields);
  const others = definition.indexes.filter((_, place) => place !== clustered.place);
  return [clustered, ...others.map((index) => secondaryShape(definition, index, clusteredKey))];
}

/** The primary key, or else the first unique index on whole columns that cannot be NULL. */
export function clusteringIndex({ columns, indexes }: TableDefinition): IndexDefinition | undefined {
  const whole = (part: KeyPart): boolean => !part.prefix && !columns[part.column].nullable;
  return indexes.find(({ kind, parts }) => kind === 'primary' || (kind === 'unique' && parts.every(whole)));
}

export function sameField(a: Field, b: Field): boolean {
  return a.column === b.column && a.prefix === b.prefix;
}

function clusteredShape(definition: TableDefinition, additions: readonly StoredAddition[]): IndexShape {
  const { columns } = definition;
  const index = clusteringIndex(definition);
  const key = index?.parts.map((part) => columnField(columns, part)) ?? [hiddenField(Hidden.rowId, ROW_ID_SIZE)];
  const system = [
    hiddenField(Hidden.transactionId, TRANSACTION_ID_SIZE),
    hiddenField(Hidden.rollPointer, ROLL_POINTER_SIZE),
  ];
  const added = additions.map((addition) => addedField(definition, addition));
  const rest = lacking(
    [...key, ...added],
    columns.map((_, column) => columnField(columns, { column })),
  );
  return {
    id: index ? index.id + 1 : HIDDEN_INDEX_ID,
    name: index?.name ?? HIDDEN_INDEX_NAME,
    place: index ? definition.indexes.indexOf(index) : -1,
    clustered: true,
    spatial: false,
    layout: new RecordLayout([...key, ...system, ...rest, ...added], RecordKind.ordinary),
    mergeThreshold: mergeThresholdOf(index),
    keyFields: key.length,
    uniqueFields: key.length,
  };
}

function secondaryShape(
  definition: TableDefinition,
  index: IndexDefinition,
  clusteredKey: readonly Field[],
): IndexShape {
  const spatial = index.kind === 'spatial';
  const key = index.parts.map((part) => (spatial ? spatialField(part.column) : columnField(definition.columns, part)));
  const fields = [...key, ...lacking(key, clusteredKey)];
  return {
    id: index.id + 1,
    name: index.name,
    place: definition.indexes.indexOf(index),
    clustered: false,
    spatial,
    layout: new RecordLayout(fields, RecordKind.ordinary),
    keyFields: fields.length,
    mergeThreshold: mergeThresholdOf(index),
    uniqueFields: index.kind === 'plain' || spatial ? 0 : key.length,
  };
}

function mergeThresholdOf(index: IndexDefinition | undefined): number {
  const percent = Number(/MERGE_THRESHOLD=(\d+)/.exec(index?.comment ?? '')?.[1]);
  return (percent >= 1 && percent <= MAX_MERGE_PERCENT ? percent : MAX_MERGE_PERCENT) / 100;
}

function lacking(present: readonly Field[], wanted: readonly Field[]): Field[] {
  return wanted.filter((field) => !present.some((other) => sameField(field, other)));
}
