import type { Style } from './printer.ts';

const ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\0': '\\0' };

function lineOf(cells: readonly string[]): string {
  return `${cells.map((cell) => cell.replace(/[\\\t\n\0]/g, (character) => ESCAPES[character])).join('\t')}\n`;
}

/** One line for the names and one for each row, as `mysql --batch` prints them. */
export const TAB_SEPARATED: Style = {
  layout(headings) {
    let heading = lineOf(headings.map(({ name }) => name));
    return {
      row(cells) {
        const text = heading + lineOf(cells);
        heading = '';
        return text;
      },
      end: () => '',
    };
  },
  widthOf: (text) => text.length,
};
