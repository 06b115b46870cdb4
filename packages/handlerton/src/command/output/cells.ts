import { isUtf8 } from 'node:buffer';
import type { Cell } from '@handlerton/sql/internal';

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what it looks for
const CONTROLS = /[\x00-\x08\x0b-\x1f\x7f-\x9f]/g;

/** Bytes are shown as text if that is what they are, and otherwise in hexadecimal. */
export function cellText(cell: Cell): string {
  if (cell === null) return 'NULL';
  if (typeof cell === 'string') return cell;
  const bytes = Buffer.from(cell.buffer, cell.byteOffset, cell.length);
  const text = isUtf8(bytes) ? bytes.toString() : undefined;
  return text !== undefined && text.search(CONTROLS) < 0 ? text : `0x${bytes.toString('hex').toUpperCase()}`;
}

/** Spells out the characters that a terminal would obey. Tabs and line breaks stay. */
export function harmless(text: string): string {
  return text.replace(CONTROLS, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);
}
