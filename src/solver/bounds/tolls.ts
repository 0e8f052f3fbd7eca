import type { Relaxation } from './relaxation.js';

const FIRST_STRIDE = 0.4;
const LONGEST_STRIDE = 2;
const SHORTEST_STRIDE = 0.01;
const FAILURES_PER_SHORTENING = 6;
/** How far past the goal each step aims, as a share of the goal. */
const OVERSHOOT = 0.02;
/** The most that one step's surplus counts in the direction. */
const LARGEST_BLEND = 0.1;

/**
 * Looks for the tolls that make a relaxation's bound highest, by the volume algorithm of Barahona
 * and Anbil: a toll rises while, on average, its unit is evicted more often than it is taken in.
 */
export class TollSearch {
  /** The best tolls so far. */
  tolls: Float64Array;
  private trial: Float64Array;
  private readonly direction: Float64Array;
  private started = false;

  constructor(private readonly size: Float64Array) {
    this.tolls = new Float64Array(size.length);
    this.trial = new Float64Array(size.length);
    this.direction = new Float64Array(size.length);
  }

  /** Climbs until `peak` is refuted, progress stalls or work reaches `stop`. Returns the bound. */
  climb(relaxation: Relaxation, peak: number, stop: number): number {
    const { work } = relaxation.task;
    const goal = relaxation.allowance + relaxation.grain;
    let spend = relaxation.leastSpend(peak, this.tolls);
    if (!this.started) this.direction.set(relaxation.surplus);
    this.started = true;

    let stride = FIRST_STRIDE;
    let failures = 0;
    while (!relaxation.isTooMuch(spend) && stride > SHORTEST_STRIDE && work.isBefore(stop)) {
      work.spend(this.size.length);
      this.stepBy(stride * (Math.max(0, goal - spend) + OVERSHOOT * goal));
      const reached = relaxation.leastSpend(peak, this.trial);
      const stillRising = this.blendIn(relaxation.surplus);
      if (reached > spend) {
        [this.tolls, this.trial, spend] = [this.trial, this.tolls, reached];
        failures = 0;
        if (stillRising) stride = Math.min(LONGEST_STRIDE, stride * 1.2);
      } else if (++failures % FAILURES_PER_SHORTENING === 0) {
        stride *= 2 / 3;
      }
    }
    return spend;
  }

  /** Sets the trial tolls so that they would add `gain` to the bound, if it were linear. */
  private stepBy(gain: number): void {
    const { tolls, trial, direction, size } = this;
    // Room is what a toll pays for, so each one changes in proportion to its unit's size.
    let slope = 0;
    for (let unit = 0; unit < tolls.length; unit++) {
      const push = direction[unit];
      if (tolls[unit] > 0 || push > 0) slope += size[unit] * push * push;
    }
    const length = slope > 0 ? gain / slope : 0;
    for (let unit = 0; unit < tolls.length; unit++) {
      trial[unit] = Math.max(0, tolls[unit] + length * size[unit] * direction[unit]);
    }
  }

  /** Mixes the latest surplus into the direction, and tells whether the two agree. */
  private blendIn(surplus: Float64Array): boolean {
    const { direction, trial, size } = this;
    let old = 0;
    let shared = 0;
    let fresh = 0;
    for (let unit = 0; unit < trial.length; unit++) {
      if (trial[unit] === 0 && direction[unit] <= 0) continue;
      old += size[unit] * direction[unit] * direction[unit];
      shared += size[unit] * direction[unit] * surplus[unit];
      fresh += size[unit] * surplus[unit] * surplus[unit];
    }
    const shortest = (old - shared) / (old - 2 * shared + fresh) || 0;
    const share = Math.min(LARGEST_BLEND, Math.max(LARGEST_BLEND / 10, shortest));
    for (let unit = 0; unit < trial.length; unit++) {
      direction[unit] += share * (surplus[unit] - direction[unit]);
    }
    return shared > 0;
  }
}
