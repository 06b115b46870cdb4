import type { Heading } from '@handlerton/sql/internal';
import stringWidth from 'string-width';
import { harmless } from './cells.ts';
import type { Layout, Style } from './printer.ts';

/** Widths are measured on this many rows at a time, so that a result of any size is printed in bounded memory. */
const PAGE_ROWS = 10_000;

function widthOf(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : stringWidth(text);
}

/** Columns between rules, with numbers to the right. */
export const TABLE: Style = { layout: (headings) => new Table(headings), widthOf };

/** The lines of each cell of a row. */
type TableRow = readonly (readonly string[])[];

class Table implements Layout {
  readonly #names: TableRow;
  readonly #widths: number[];
  #page: TableRow[] = [];
  /** The rule under the names that were last printed. */
  #printedRule = '';

  constructor(private readonly headings: readonly Heading[]) {
    this.#widths = headings.map(() => 0);
    this.#names = this.#measured(headings.map(({ name }) => name));
  }

  row(cells: readonly string[]): string {
    this.#page.push(this.#measured(cells));
    return this.#page.length < PAGE_ROWS ? '' : this.#pageText();
  }

  end(): string {
    return this.#pageText() + this.#printedRule;
  }

  #measured(cells: readonly string[]): TableRow {
    return cells.map((cell, i) => {
      const lines = harmless(cell).replaceAll('\t', '\\t').split('\n');
      for (const line of lines) this.#widths[i] = Math.max(this.#widths[i], widthOf(line));
      return lines;
    });
  }

  /** The names are repeated whenever a column has had to grow. */
  #pageText(): string {
    const rule = `+${this.#widths.map((width) => '-'.repeat(width + 2)).join('+')}+\n`;
    const heading = rule === this.#printedRule ? '' : rule + this.#rowText(this.#names, false) + rule;
    this.#printedRule = rule;
    return heading + this.#page.splice(0).reduce((text, row) => text + this.#rowText(row, true), '');
  }

  #rowText(row: TableRow, alignsNumbers: boolean): string {
    const height = Math.max(...row.map(({ length }) => length));
    let text = '';
    for (let level = 0; level < height; level++) {
      const cells = row.map((lines, i) => {
        const line = lines[level] ?? '';
        const padding = ' '.repeat(this.#widths[i] - widthOf(line));
        return alignsNumbers && this.headings[i].numeric ? padding + line : line + padding;
      });
      text += `| ${cells.join(' | ')} |\n`;
    }
    return text;
  }
}
