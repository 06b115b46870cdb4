export { type ParserOptions, parserOptionsOf } from './options.ts';
export { type ParsedStatement, parseExpression, parseProgram, parseStatement } from './parse.ts';
