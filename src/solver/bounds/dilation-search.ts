import type { Relaxation, TollSearch } from './relaxation.js';

/** How much the space shrinks across each ridge that a step has crossed. */
const DILATION = 2;
/** At first, a change of one toll carries over to the next by this share. */
const NEIGHBOUR_PULL = 0.7;
/** A later climb starts near its end, and so with shorter steps. */
const RESTART_STRIDE = 0.3;
/** It stalls after this many steps that together gain less than this share of the allowance. */
const PATIENCE = 12;
const LEAST_GAIN = 1e-3;

function dot(first: Float64Array, second: Float64Array): number {
  return first.reduce((sum, value, index) => sum + value * second[index], 0);
}

function toUnitLength(vector: Float64Array): Float64Array {
  const length = Math.sqrt(dot(vector, vector)) || 1;
  return vector.map((value) => value / length);
}

/**
 * Finds a few dozen tolls by Shor's r-algorithm. Where many servers change their choice at the same
 * toll the bound has sharp ridges, on which plain ascent stalls. This learns to walk along them.
 */
export class DilationSearch implements TollSearch {
  tolls: Float64Array;
  private firstStride = 1;
  /** The rows of the matrix that maps the shrunken space to tolls. */
  private space: Float64Array[] = [];

  /** @param pace Per toll, the length of a first step. */
  constructor(private readonly pace: Float64Array) {
    this.tolls = new Float64Array(pace.length);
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
      if (spend > best) [best, this.tolls] = [spend, tolls];
      if (spend > mark + LEAST_GAIN * relaxation.allowance) [mark, idleSteps] = [spend, 0];
      else idleSteps++;
      return relaxation.surplus.map((slope, at) => (point[at] < 0 ? Math.max(0, slope) : slope));
    };
    const goesOn = () => idleSteps < PATIENCE && !relaxation.isTooMuch(best) && work.isBefore(stop);

    this.space = Array.from(this.pace, (pace, row) =>
      point.map((_, column) => pace * NEIGHBOUR_PULL ** Math.abs(row - column)),
    );
    let stride = this.firstStride;
    this.firstStride = RESTART_STRIDE;
    for (let slope = slopeAtPoint(); goesOn();) {
      const before = slope;
      const direction = this.toTolls(toUnitLength(this.toSpace(slope)));
      let steps = 0;
      do {
        direction.forEach((change, at) => (point[at] += stride * change));
        slope = slopeAtPoint();
        if (++steps > 1) stride *= 1.2;
      } while (dot(direction, slope) > 0 && goesOn());
      if (steps === 1) stride *= 0.9;
      this.shrinkAcross(slope.map((value, at) => value - before[at]));
      work.spend(8 * point.length ** 2);
    }
    return best;
  }

  private toSpace(slope: Float64Array): Float64Array {
    return slope.map((_, column) =>
      this.space.reduce((sum, row, at) => sum + row[column] * slope[at], 0),
    );
  }

  private toTolls(vector: Float64Array): Float64Array {
    return vector.map((_, at) => dot(this.space[at], vector));
  }

  private shrinkAcross(slopeChange: Float64Array): void {
    const across = toUnitLength(this.toSpace(slopeChange));
    for (const row of this.space) {
      const share = (1 / DILATION - 1) * dot(row, across);
      across.forEach((value, column) => (row[column] += share * value));
    }
  }
}
