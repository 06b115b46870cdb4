const ESCAPES: Readonly<Record<string, string>> = { "'": "''", '\\': '\\\\', '\0': '\\0', '\n': '\\n', '\r': '\\r' };

/** A name as SQL that reads back unchanged under any `sql_mode`, whatever it holds. */
export function quoteIdentifier(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

/** A string as a literal that reads back unchanged under these options, whatever it holds. */
export function quoteString(text: string, options?: { readonly noBackslashEscapes?: boolean }): string {
  const special = options?.noBackslashEscapes ? /'/g : /['\\\0\n\r]/g;
  return `'${text.replace(special, (character) => ESCAPES[character])}'`;
}
