/** What InnoDB accepts as a table. */
import { notSupported, type Session, type TableDefinition } from '@handlerton/core';
import { keyPartBytes } from '@handlerton/core/parts';
import { HIDDEN_INDEX_NAME, type IndexShape, shapesOf } from '../dictionary/index-shape.ts';
import {
  keyTooLong,
  reservedColumnName,
  reservedIndexName,
  rowTooLarge,
  tooManyColumns,
  unknownRowFormat,
} from '../errors.ts';
import { maxRecordSize } from '../page/index-page.ts';
import { RECORD_HEADER_SIZE } from '../page/record-header.ts';
import { localPrefixOf, longestLocalField } from '../record/external-field.ts';
import { CHILD_PAGE_SIZE, type Field } from '../record/field.ts';
import { TWO_BYTES } from '../record/record-layout.ts';

const SYSTEM_TABLESPACE = 'innodb_system';
const MAX_COLUMNS = 1017;
const MAX_COMPACT_KEY_PART = 767;
const ROW_FORMATS = ['DYNAMIC', 'COMPACT', 'REDUNDANT'];
const RESERVED_COLUMNS = ['DB_ROW_ID', 'DB_TRX_ID', 'DB_ROLL_PTR'];

/** The options that ask for what this engine lacks, each with the values that ask for nothing. */
const UNSUPPORTED_OPTIONS: Readonly<Record<string, readonly string[]>> = {
  key_block_size: ['0'],
  compression: ['', 'NONE'],
  encryption: ['', 'N'],
};

export const maxKeyBytes = (pageSize: number): number => Math.min(3072, (pageSize * 3) / 16);

/** Refuses a definition, or returns it with its row format settled. */
export function adaptDefinition(
  given: TableDefinition,
  session: Session,
  pageSize: number,
  defaultFormat: string,
): TableDefinition {
  const definition = withRowFormat(given, session, defaultFormat.toUpperCase());
  checkNames(definition);
  checkFeatures(definition);
  const localPrefix = localPrefixOf(definition);
  for (const { column, prefix } of localPrefix > 0 ? definition.indexes.flatMap((index) => index.parts) : []) {
    if (keyPartBytes(definition.columns[column].type, prefix) > MAX_COMPACT_KEY_PART)
      throw keyTooLong(MAX_COMPACT_KEY_PART);
  }
  const limit = maxRecordSize(pageSize);
  const shapes = shapesOf(definition);
  if (shapes.some((shape) => largestRecord(shape, shape.keyFields, localPrefix) + CHILD_PAGE_SIZE > limit))
    throw rowTooLarge(limit);
  if (largestRecord(shapes[0], shapes[0].layout.fields.length, localPrefix) > limit) {
    if (session.variable('innodb_strict_mode')) throw rowTooLarge(limit);
    session.warn(rowTooLarge(limit));
  }
  return definition;
}

export function hasOwnFile({ options, temporary }: TableDefinition, filePerTable: boolean): boolean {
  return temporary === true || (options.tablespace ? options.tablespace !== SYSTEM_TABLESPACE : filePerTable);
}

function withRowFormat(definition: TableDefinition, session: Session, defaultFormat: string): TableDefinition {
  const { row_format: named = 'DEFAULT', ...others } = definition.options;
  const format = named.toUpperCase();
  if (ROW_FORMATS.includes(format)) return definition;
  if (format === 'COMPRESSED') throw notSupported('ROW_FORMAT=COMPRESSED');
  if (format !== 'DEFAULT') {
    if (session.variable('innodb_strict_mode')) throw unknownRowFormat(format);
    session.warn(unknownRowFormat(format));
  }
  return { ...definition, options: defaultFormat === 'DYNAMIC' ? others : { ...others, row_format: defaultFormat } };
}

function checkNames({ columns, indexes }: TableDefinition): void {
  const column = columns.find(({ name }) => RESERVED_COLUMNS.includes(name.toUpperCase()));
  if (column) throw reservedColumnName(column.name);
  const index = indexes.find(({ name }) => name.toUpperCase() === HIDDEN_INDEX_NAME);
  if (index) throw reservedIndexName(index.name);
}

function checkFeatures({ columns, indexes, options }: TableDefinition): void {
  if (columns.length > MAX_COLUMNS) throw tooManyColumns(MAX_COLUMNS);
  const special = indexes.find(({ kind }) => kind === 'fulltext' || kind === 'spatial');
  if (special) throw notSupported(`${special.kind.toUpperCase()} indexes in InnoDB`);
  for (const [name, harmless] of Object.entries(UNSUPPORTED_OPTIONS)) {
    if (name in options && !harmless.includes(options[name].toUpperCase()))
      throw notSupported(`${name.toUpperCase()} in InnoDB`);
  }
}

/** The most that the first `count` fields take on the page, with every value that can leave it gone. */
function largestRecord({ layout, keyFields }: IndexShape, count: number, localPrefix: number): number {
  const sizeOf = (field: Field, index: number): number => {
    const bytes =
      field.long && index >= keyFields ? Math.min(field.maxBytes, longestLocalField(localPrefix)) : field.maxBytes;
    return field.fixedBytes || bytes + (field.long && bytes >= TWO_BYTES ? 2 : 1);
  };
  return layout.fields
    .slice(0, count)
    .reduce((sum, field, index) => sum + sizeOf(field, index), RECORD_HEADER_SIZE + layout.nullBytes);
}
