/** Names and strings as SQL that the default `sql_mode` reads back unchanged, whatever they hold. */

const ESCAPES: Readonly<Record<string, string>> = { "'": "''", '\\': '\\\\', '\0': '\\0', '\n': '\\n', '\r': '\\r' };

export function quoteName(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

export function quoteText(text: string): string {
  return `'${text.replace(/['\\\0\n\r]/g, (character) => ESCAPES[character])}'`;
}
