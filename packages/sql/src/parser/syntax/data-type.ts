/** Every alias is one of these: INTEGER is `int`, BOOL is `tinyint(1)`, NVARCHAR is `varchar` in utf8mb3, and so on. */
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
  | 'date'
  | 'time'
  | 'datetime'
  | 'timestamp'
  | 'year'
  | GeometryTypeName;

export type GeometryTypeName =
  | 'geometry'
  | 'point'
  | 'linestring'
  | 'polygon'
  | 'multipoint'
  | 'multilinestring'
  | 'multipolygon'
  | 'geomcollection';

/** A data type as written, with no limit checked. In a cast, SIGNED and UNSIGNED are `bigint`. */
export interface TypeNode {
  readonly name: TypeName;
  /** The first number in parentheses: a length, a display width, a precision, or the digits of a second's fraction. */
  readonly length?: number;
  readonly scale?: number;
  /** ZEROFILL sets it too. */
  readonly unsigned?: boolean;
  readonly zerofill?: boolean;
  /** In lower case, like `collation`. */
  readonly charset?: string;
  /** From COLLATE, wherever among a column's attributes it stood. */
  readonly collation?: string;
  /** The BINARY attribute, which asks for the `_bin` collation of the character set. */
  readonly binary?: boolean;
  /** Of an ENUM or a SET. */
  readonly members?: readonly string[];
}
