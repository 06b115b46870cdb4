/** Well-known text, such as `LINESTRING(0 0,3 4)`. */

import { doubleText } from '../numbers/floats.ts';
import {
  EMPTY,
  isWellFormed,
  type Line,
  lineString,
  MAX_NESTING,
  type Position,
  point,
  type Shape,
  shapeTypeNamed,
  simpleShapesOf,
} from './geometry.ts';

const TOKEN = /[a-z]+|[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|\S/gi;

/** Throws a `SyntaxError` at anything that is malformed. */
class TextReader {
  private readonly tokens: readonly string[];
  private place = 0;

  constructor(text: string) {
    this.tokens = text.match(TOKEN) ?? [];
  }

  get isDone(): boolean {
    return this.place === this.tokens.length;
  }

  shape(depth: number): Shape {
    const type = shapeTypeNamed(this.tokens[this.place++] ?? '');
    if (!type || depth > MAX_NESTING) throw new SyntaxError('A kind of geometry is expected');
    switch (type) {
      case 'Point':
        return point(this.enclosedPosition());
      case 'LineString':
        return lineString(this.line());
      case 'Polygon':
      case 'MultiLineString':
        return { type, coordinates: this.list(() => this.line()) };
      case 'MultiPoint': {
        const areEnclosed = this.tokens[this.place + 1] === '(';
        return { type, coordinates: areEnclosed ? this.list(() => this.enclosedPosition()) : this.line() };
      }
      case 'MultiPolygon':
        return { type, coordinates: this.list(() => this.list(() => this.line())) };
      case 'GeometryCollection':
        return this.accept('empty') || this.accept('(', ')')
          ? EMPTY
          : { type, geometries: this.list(() => this.shape(depth + 1)) };
    }
  }

  private position(): Position {
    return [Number(this.tokens[this.place++]), Number(this.tokens[this.place++])];
  }

  private enclosedPosition(): Position {
    const line = this.line();
    if (line.length > 1) throw new SyntaxError('One position is expected');
    return line[0];
  }

  private line(): Line {
    return this.list(() => this.position());
  }

  private list<T>(read: () => T): T[] {
    const items: T[] = [];
    if (!this.accept('(')) throw new SyntaxError('A list is expected');
    do items.push(read());
    while (this.accept(','));
    if (!this.accept(')')) throw new SyntaxError('The list does not end');
    return items;
  }

  private accept(...wanted: string[]): boolean {
    const isThere = wanted.every((token, i) => this.tokens[this.place + i]?.toLowerCase() === token);
    if (isThere) this.place += wanted.length;
    return isThere;
  }
}

export function readWkt(text: string): Shape | undefined {
  const reader = new TextReader(text);
  try {
    const shape = reader.shape(0);
    return reader.isDone && isWellFormed(shape) ? shape : undefined;
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

const listed = (items: readonly string[]): string => `(${items.join(',')})`;
const lineText = (line: Line): string => listed(line.map(([x, y]) => `${doubleText(x)} ${doubleText(y)}`));

function bodyOf(shape: Shape): string {
  switch (shape.type) {
    case 'Point':
      return lineText([shape.coordinates]);
    case 'LineString':
      return lineText(shape.coordinates);
    case 'Polygon':
      return listed(shape.coordinates.map(lineText));
    case 'GeometryCollection':
      return shape.geometries.length === 0 ? ' EMPTY' : listed(shape.geometries.map(writeWkt));
    default:
      return listed(simpleShapesOf(shape).map(bodyOf));
  }
}

export function writeWkt(shape: Shape): string {
  return shape.type.toUpperCase() + bodyOf(shape);
}
