export { type ParserOptions, parserOptionsOf } from './options.ts';
export { type ParsedStatement, parseExpression, parseStatement } from './parse.ts';
