/** Values and types, as they are written. */
import type { Integer } from '@handlerton/core';

export interface LiteralNode {
  readonly kind: 'literal';
  readonly literal: Literal;
  /** Where its token is in the text. */
  readonly start: number;
}

export type Literal =
  | { readonly type: 'integer'; readonly value: Integer }
  | { readonly type: 'decimal'; readonly text: string }
  | { readonly type: 'float'; readonly value: number }
  /** `charset` is an introducer's. `bytes` is there when the text held bytes that are not valid UTF-8. */
  | { readonly type: 'string'; readonly value: string; readonly charset?: string; readonly bytes?: Uint8Array }
  | { readonly type: 'hex' | 'bit'; readonly bytes: Uint8Array; readonly charset?: string }
  | { readonly type: 'date' | 'time' | 'timestamp'; readonly text: string }
  | { readonly type: 'boolean'; readonly value: boolean }
  | { readonly type: 'null' };

/** A column's type, or the target of a CAST. Aliases are gone: BOOL is `tinyint` of length 1, NCHAR has a charset. */
export interface TypeNode {
  readonly name: TypeName;
  readonly length?: number;
  readonly scale?: number;
  readonly unsigned?: boolean;
  readonly zerofill?: boolean;
  readonly charset?: string;
  readonly collation?: string;
  /** The BINARY attribute of a text type, which asks for its character set's binary collation. */
  readonly binary?: boolean;
  readonly members?: readonly string[];
}

/** CAST's SIGNED and UNSIGNED are `bigint`. */
export type TypeName =
  | 'tinyint'
  | 'smallint'
  | 'mediumint'
  | 'int'
  | 'bigint'
  | 'decimal'
  | 'float'
  | 'double'
  | 'bit'
  | 'date'
  | 'time'
  | 'datetime'
  | 'timestamp'
  | 'year'
  | 'char'
  | 'varchar'
  | 'tinytext'
  | 'text'
  | 'mediumtext'
  | 'longtext'
  | 'binary'
  | 'varbinary'
  | 'tinyblob'
  | 'blob'
  | 'mediumblob'
  | 'longblob'
  | 'enum'
  | 'set'
  | 'json'
  | 'geometry'
  | 'point'
  | 'linestring'
  | 'polygon'
  | 'multipoint'
  | 'multilinestring'
  | 'multipolygon'
  | 'geomcollection';
