import type { Relaxation, TollSearch } from './relaxation.js';

/** How much the space shrinks across each ridge that a step has crossed. */
const DILATION = 4;
/** At first, a change of one toll carries over to the next by this share. */
const NEIGHBOUR_PULL = 0.9;
const LONGER_STRIDE = 1.2;
const SHORTER_STRIDE = 0.9;
/** It stalls after this many steps that together gain less than this share of the allowance. */
const PATIENCE = 40;
const LEAST_GAIN = 1e-3;
const RECENT_TOLLS_KEPT = 8;

function dot(first: Float64Array, second: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < first.length; index++) sum += first[index] * second[index];
  return sum;
}

function addTo(vector: Float64Array, factor: number, other: Float64Array): void {
  for (let index = 0; index < vector.length; index++) vector[index] += factor * other[index];
}

/**
 * Finds a few dozen tolls by Shor's r-algorithm. Where many servers change their choice at the same
 * toll the bound has sharp ridges, on which plain ascent stalls. This learns to walk along them.
 */
export class DilationSearch implements TollSearch {
  tolls: Float64Array;
  /** The last tolls that were tried. They lie on both sides of the ridges near the best. */
  readonly recent: Float64Array[] = [];
  private stride = 1;
  /** The rows of the matrix that maps the shrunken space to tolls. Later climbs go on with it. */
  private readonly space: Float64Array[];

  /** @param pace Per toll, the length of a first step. */
  constructor(pace: Float64Array) {
    this.tolls = new Float64Array(pace.length);
    this.space = Array.from(pace, (step, row) =>
      pace.map((_, column) => step * NEIGHBOUR_PULL ** Math.abs(row - column)),
    );
  }

  climb(relaxation: Relaxation, peak: number, stop: number): number {
    const { work } = relaxation.task;
    const point = this.tolls.slice();
    let best = -Infinity;
    let mark = -Infinity;
    let idleSteps = 0;
    const slopeAtPoint = () => {
      const tolls = point.map((toll) => Math.max(0, toll));
      const spend = relaxation.leastSpend(peak, tolls);
      if (this.recent.push(tolls) > RECENT_TOLLS_KEPT) this.recent.shift();
      if (spend > best) [best, this.tolls] = [spend, tolls];
      if (spend > mark + LEAST_GAIN * relaxation.allowance) [mark, idleSteps] = [spend, 0];
      else idleSteps++;
      return relaxation.surplus.map((slope, at) => (point[at] < 0 ? Math.max(0, slope) : slope));
    };
    const goesOn = () => idleSteps < PATIENCE && !relaxation.isTooMuch(best) && work.isBefore(stop);

    for (let slope = slopeAtPoint(); goesOn();) {
      const before = slope;
      const shrunken = this.headingOf(slope);
      const direction = point.map((_, at) => dot(this.space[at], shrunken));
      let steps = 0;
      do {
        addTo(point, this.stride, direction);
        slope = slopeAtPoint();
        if (++steps > 1) this.stride *= LONGER_STRIDE;
      } while (dot(direction, slope) > 0 && goesOn());
      if (steps === 1) this.stride *= SHORTER_STRIDE;
      const across = this.headingOf(slope.map((value, at) => value - before[at]));
      for (const row of this.space) addTo(row, (1 / DILATION - 1) * dot(row, across), across);
      work.spend(point.length ** 2 / 2);
    }
    return best;
  }

  /** Where `slope` points in the shrunken space, at a length of 1. */
  private headingOf(slope: Float64Array): Float64Array {
    const heading = new Float64Array(slope.length);
    this.space.forEach((row, at) => {
      if (slope[at] !== 0) addTo(heading, slope[at], row);
    });
    const length = Math.sqrt(dot(heading, heading)) || 1;
    return heading.map((value) => value / length);
  }
}
