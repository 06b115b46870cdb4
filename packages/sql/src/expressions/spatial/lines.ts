/** Measures along lines and around rings. */

import type { Line, Position } from './geometry.ts';

export type Metric = (a: Position, b: Position) => number;

export const planarDistance: Metric = (a, b) => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);

function sumOverSegments(line: Line, measure: Metric): number {
  return line.reduce((sum, position, i) => (i === 0 ? sum : sum + measure(line[i - 1], position)), 0);
}

export function lengthOfLine(line: Line, metric: Metric = planarDistance): number {
  return sumOverSegments(line, metric);
}

/** Positive if the ring runs anticlockwise. */
export function signedArea(ring: Line): number {
  return sumOverSegments(ring, (a, b) => (a[0] + b[0]) * (b[1] - a[1])) / 2;
}

export function areaOf([outer, ...holes]: readonly Line[]): number {
  return holes.reduce((area, hole) => area - Math.abs(signedArea(hole)), Math.abs(signedArea(outer)));
}

/** The places that lie so far along a line. The distances ascend, and any beyond the line give its end. */
export function placesAlong(line: Line, distances: readonly number[]): Position[] {
  let [segment, passed] = [1, 0];
  return distances.map((distance) => {
    for (; segment < line.length; segment++) {
      const [from, to] = [line[segment - 1], line[segment]];
      const length = planarDistance(from, to);
      const share = (distance - passed) / length;
      if (share < 1) return [from[0] + (to[0] - from[0]) * share, from[1] + (to[1] - from[1]) * share];
      passed += length;
    }
    return line[line.length - 1];
  });
}

/** How far the nearest of `others` is. */
export function nearestDistance(position: Position, others: Line, metric: Metric): number {
  return others.reduce((least, other) => Math.min(least, metric(position, other)), Number.POSITIVE_INFINITY);
}

/** The shortest leash with which two walkers can go along the lines, from position to position. */
export function frechetDistance(a: Line, b: Line, metric: Metric): number {
  let previous: number[] = [];
  for (const position of a) {
    const current: number[] = [];
    for (const [j, other] of b.entries()) {
      const ways = [previous[j], previous[j - 1], current[j - 1]].filter((leash) => leash !== undefined);
      current.push(Math.max(metric(position, other), ways.length === 0 ? 0 : Math.min(...ways)));
    }
    previous = current;
  }
  return previous[b.length - 1];
}
