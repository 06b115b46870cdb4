/** The language of AGAINST. InnoDB and MyISAM read it differently at its edges, and each has a `Grammar`. */
import { badTextQuery, textQueryTooDeep } from '../errors/storage-errors.ts';
import { type Token, type Tokenizer, WORD } from './tokenizer.ts';

export type Matcher =
  | { readonly kind: 'term'; readonly term: string; readonly isPrefix: boolean }
  /** With `within`, its words may come in any order among that many. */
  | { readonly kind: 'phrase'; readonly tokens: readonly Token[]; readonly within?: number }
  | Group;

export interface Group {
  readonly kind: 'group';
  readonly clauses: readonly Clause[];
}

export interface Clause {
  readonly need: 'required' | 'forbidden' | 'optional';
  /** One for each `>`, less one for each `<`. */
  readonly boost: number;
  /** `~`: it counts against a row, but does not rule it out. */
  readonly isNoise: boolean;
  readonly matcher: Matcher;
}

/**
 * `strict`: a misplaced operator is an error, a required word that is not indexed matches nothing, `@` gives a distance,
 * and phrases work in natural language too. `lenient`: an operator counts only at the start of a word, and whatever
 * makes no sense is passed over.
 */
export type Grammar = 'strict' | 'lenient';

const DEEPEST_GROUP = 32;
const NOTHING: Group = { kind: 'group', clauses: [] };
const PIECES = {
  strict: /"[^"]*"(?:\s*@\s*\d+)?|[-+<>~()*@]|[^-+<>~()*@"\s%]+/g,
  lenient: new RegExp(`"[^"]*"?|(?<![^\\s(])[-+<>~]+(?=\\S)|[()]|(?:${WORD})\\*?`, 'gu'),
};
const WORDS = new RegExp(WORD, 'gu');

/** Any of the words. One that is given twice is there twice. */
export function naturalQuery(text: string, tokenizer: Tokenizer, grammar: Grammar): Group {
  const pieces = grammar === 'strict' ? text.split(/("[^"]*")/) : [text];
  const matchers = pieces.flatMap((piece, i): Matcher[] =>
    i % 2 === 1 ? [phraseOf(tokenizer.tokensOf([piece]), grammar)] : termsIn(tokenizer.tokensOf([piece])),
  );
  return anyOf(matchers);
}

export function termsIn(tokens: readonly Token[]): Matcher[] {
  return tokens.flatMap(({ term, indexed }) => (indexed ? { kind: 'term', term, isPrefix: false } : []));
}

export function anyOf(matchers: readonly Matcher[]): Group {
  return { kind: 'group', clauses: matchers.map((matcher) => clauseOf('', matcher)) };
}

export function booleanQuery(text: string, tokenizer: Tokenizer, grammar: Grammar): Group {
  return new BooleanParser(text.match(PIECES[grammar]) ?? [], tokenizer, grammar).group(0);
}

class BooleanParser {
  #at = 0;

  constructor(
    private readonly pieces: readonly string[],
    private readonly tokenizer: Tokenizer,
    private readonly grammar: Grammar,
  ) {}

  group(depth: number): Group {
    if (depth > DEEPEST_GROUP) throw textQueryTooDeep(DEEPEST_GROUP);
    const clauses: Clause[] = [];
    while (this.#at < this.pieces.length) {
      if (this.#accept(/^\)/)) {
        if (depth > 0) return { kind: 'group', clauses };
        this.#refuse("a ')' closes nothing");
      } else {
        const operators = this.#accept(/^[-+<>~]/) ?? '';
        for (const matcher of this.#operand(depth)) clauses.push(clauseOf(operators, matcher));
      }
    }
    if (depth > 0) this.#refuse("a '(' is never closed");
    return { kind: 'group', clauses };
  }

  /** Several, if it is words with punctuation between them. */
  #operand(depth: number): Matcher[] {
    if (this.#accept(/^\(/)) return [this.group(depth + 1)];
    const quoted = this.#accept(/^"/);
    if (quoted !== undefined) {
      const [, text, distance] = /^"([^"]*)"?(?:\D*(\d+))?/.exec(quoted) ?? [];
      if (text === '' && this.grammar === 'strict') return [];
      return [phraseOf(this.tokenizer.tokensOf([text]), this.grammar, distance ? Number(distance) : undefined)];
    }
    while (this.#accept(/^\*/));
    const run = this.#accept(/^[^-+<>~()@]/);
    if (run === undefined) {
      const next = this.pieces[this.#at];
      this.#refuse(`expected a word, a phrase or '(' ${next === undefined ? 'at the end' : `before '${next}'`}`);
      return [];
    }
    const isPrefix = run.endsWith('*') || this.#accept(/^\*/) !== undefined;
    const words = run.match(WORDS) ?? [];
    return words.flatMap((word, i) => this.#word(word, isPrefix && i === words.length - 1));
  }

  #word(word: string, isPrefix: boolean): Matcher | [] {
    const { tokenizer, grammar } = this;
    if (isPrefix && [...word].length < (tokenizer.ngram ?? Infinity))
      return { kind: 'term', term: tokenizer.prefixOf(word), isPrefix };
    const tokens = tokenizer.tokensOf([word]);
    return grammar === 'lenient' && !tokens.some(({ indexed }) => indexed) ? [] : phraseOf(tokens, grammar);
  }

  #accept(start: RegExp): string | undefined {
    return start.test(this.pieces[this.#at] ?? '') ? this.pieces[this.#at++] : undefined;
  }

  #refuse(fault: string): void {
    if (this.grammar === 'strict') throw badTextQuery(fault);
  }
}

function clauseOf(operators: string, matcher: Matcher): Clause {
  const count = (operator: string): number => operators.split(operator).length - 1;
  const sign = operators.replace(/[<>~]/g, '').at(-1);
  const need = sign === '+' ? 'required' : sign === '-' ? 'forbidden' : 'optional';
  return { need, boost: count('>') - count('<'), isNoise: count('~') % 2 === 1, matcher };
}

/** The strict grammar passes over the words at its start that are not indexed. */
function phraseOf(given: readonly Token[], grammar: Grammar, within?: number): Matcher {
  const first = given.findIndex(({ indexed }) => indexed);
  if (first < 0) return NOTHING;
  const tokens =
    within === undefined ? given.slice(grammar === 'strict' ? first : 0) : given.filter(({ indexed }) => indexed);
  return tokens.length === 1 ? termsIn(tokens)[0] : { kind: 'phrase', tokens, within };
}
