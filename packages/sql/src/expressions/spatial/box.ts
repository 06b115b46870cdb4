/** Bounding rectangles, and how two of them lie. One may be flat, and is then a line or a point. */

import { lineString, point, polygon, positionsOf, type Shape } from './geometry.ts';

type Span = readonly [min: number, max: number];

/** What it covers on each axis. */
export type Box = readonly [x: Span, y: Span];

/** A constant is the same shape in every row, and is measured once. */
const boxes = new WeakMap<Shape, Box>();

/** The shape is not empty. */
export function boxOf(shape: Shape): Box {
  if (shape.type === 'Point') {
    const { coordinates } = shape;
    return [
      [coordinates[0], coordinates[0]],
      [coordinates[1], coordinates[1]],
    ];
  }
  const box = boxes.get(shape) ?? measured(shape);
  boxes.set(shape, box);
  return box;
}

function measured(shape: Shape): Box {
  const positions = positionsOf(shape);
  let [minX, minY] = positions[0];
  let [maxX, maxY] = positions[0];
  for (const [x, y] of positions) {
    minX = Math.min(minX, x);
    maxX = Math.max(maxX, x);
    minY = Math.min(minY, y);
    maxY = Math.max(maxY, y);
  }
  return [
    [minX, maxX],
    [minY, maxY],
  ];
}

export function shapeOfBox([[minX, maxX], [minY, maxY]]: Box): Shape {
  if (minX === maxX && minY === maxY) return point([minX, minY]);
  if (minX === maxX || minY === maxY)
    return lineString([
      [minX, minY],
      [maxX, maxY],
    ]);
  return polygon([
    [
      [minX, minY],
      [maxX, minY],
      [maxX, maxY],
      [minX, maxY],
      [minX, minY],
    ],
  ]);
}

export type BoxRelation = (a: Box, b: Box) => boolean;

function onBothAxes(holds: (a: Span, b: Span) => boolean): BoxRelation {
  return (a, b) => holds(a[0], b[0]) && holds(a[1], b[1]);
}

const isFlat = ([min, max]: Span): boolean => min === max;

export const boxesMeet: BoxRelation = onBothAxes((a, b) => a[0] <= b[1] && b[0] <= a[1]);
export const boxCovers: BoxRelation = onBothAxes((a, b) => a[0] <= b[0] && b[1] <= a[1]);
export const boxesEqual: BoxRelation = (a, b) => boxCovers(a, b) && boxCovers(b, a);

/** The inside of a flat span is its one value. */
const insidesMeet = onBothAxes((a, b) => (isFlat(a) && isFlat(b) ? a[0] === b[0] : a[0] < b[1] && b[0] < a[1]));

export const boxContains: BoxRelation = (a, b) => boxCovers(a, b) && insidesMeet(a, b);
export const boxesTouch: BoxRelation = (a, b) => boxesMeet(a, b) && !insidesMeet(a, b);
export const boxesOverlap: BoxRelation = (a, b) =>
  onBothAxes((first, second) => isFlat(first) === isFlat(second))(a, b) &&
  insidesMeet(a, b) &&
  !boxCovers(a, b) &&
  !boxCovers(b, a);
