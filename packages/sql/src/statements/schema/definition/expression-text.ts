/** The text that the catalog keeps of an expression. It is always read under the default `sql_mode`. */
import { quoteName, quoteText } from '../../../catalog/quoting.ts';
import { type ParserOptions, parseExpression } from '../../../parser/index.ts';
import type { StoredExpressionNode } from '../../../parser/syntax/index.ts';
import { Lexer } from '../../../parser/tokens/lexer.ts';

/** @param options Those that the statement was read with. */
export function storedText({ text }: StoredExpressionNode, options: ParserOptions): string {
  const lexer = new Lexer(text, options, 0);
  let [stored, end] = ['', 0];
  for (let token = lexer.next(); token.type !== 'end'; token = lexer.next()) {
    const quote = token.type === 'string' ? quoteText : token.type === 'name' ? quoteName : undefined;
    stored += (token.start > end ? ' ' : '') + (quote ? quote(token.text) : text.slice(token.start, token.end));
    end = token.end;
  }
  return stored;
}

export function columnsUsedBy(text: string): string[] {
  const names: string[] = [];
  const visit = (node: unknown): void => {
    if (typeof node !== 'object' || node === null) return;
    if ('kind' in node && node.kind === 'column' && 'name' in node) names.push(String(node.name));
    else Object.values(node).forEach(visit);
  };
  visit(parseExpression(text, {}));
  return names;
}
