import type { BinaryType, DataType, TextType } from '@handlerton/core';
import { displayLength, LARGE_LENGTHS } from './types.ts';

const INTEGER_NAMES = { 1: 'tinyint', 2: 'smallint', 3: 'mediumint', 4: 'int', 8: 'bigint' };

function stringName({ kind, form, length }: TextType | BinaryType): string {
  if (form !== 'large') return `${form === 'varying' ? 'var' : ''}${kind === 'text' ? 'char' : 'binary'}(${length})`;
  const [size] = Object.entries(LARGE_LENGTHS).find(([, limit]) => limit >= length) ?? ['long'];
  return `${size === 'plain' ? '' : size}${kind === 'text' ? 'text' : 'blob'}`;
}

function quoted(member: string): string {
  return `'${member.replaceAll('\\', '\\\\').replaceAll("'", "''").replaceAll('\n', '\\n').replaceAll('\r', '\\r').replaceAll('\0', '\\0')}'`;
}

function baseText(type: DataType): string {
  switch (type.kind) {
    case 'integer': {
      // Since 8.0.19 a width is shown only where it has a meaning: for ZEROFILL, and in BOOLEAN's tinyint(1).
      const showsWidth = type.zerofill || (type.bytes === 1 && type.displayWidth === 1 && !type.unsigned);
      return INTEGER_NAMES[type.bytes] + (showsWidth ? `(${displayLength(type)})` : '');
    }
    case 'decimal':
      return `decimal(${type.precision},${type.scale})`;
    case 'float':
      return (
        (type.bytes === 4 ? 'float' : 'double') + (type.scale === undefined ? '' : `(${type.precision},${type.scale})`)
      );
    case 'text':
    case 'binary':
      return stringName(type);
    case 'datetime':
    case 'timestamp':
    case 'time':
      return type.kind + (type.fractionDigits > 0 ? `(${type.fractionDigits})` : '');
    case 'enum':
    case 'set':
      return `${type.kind}(${type.members.map(quoted).join(',')})`;
    case 'bit':
      return `bit(${type.bits})`;
    case 'geometry':
      return type.shape;
    case 'null':
      return 'binary(0)';
    default:
      return type.kind;
  }
}

/** A type as SHOW COLUMNS gives it, such as `int unsigned`. */
export function typeText(type: DataType): string {
  const unsigned = 'unsigned' in type && type.unsigned ? ' unsigned' : '';
  return baseText(type) + unsigned + ('zerofill' in type && type.zerofill ? ' zerofill' : '');
}
