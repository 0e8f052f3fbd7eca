import type { Relaxation, TollSearch } from './relaxation.js';

const FIRST_STRIDE = 0.4;
const LONGEST_STRIDE = 2;
const SHORTEST_STRIDE = 0.01;
const FAILURES_PER_SHORTENING = 6;
/** How far past the goal each step aims, as a share of the goal. */
const OVERSHOOT = 0.02;
/** The most that one step's surplus counts in the direction. */
const LARGEST_BLEND = 0.1;
/** It gives up when, at the pace of the last stretch, the goal is too many stretches away. */
const STEPS_PER_STRETCH = 40;
const MOST_STRETCHES_AHEAD = 10;

/**
 * Finds thousands of tolls by the volume algorithm of Barahona and Anbil:
 * a toll rises while, on average, it is paid more often than it is earned.
 */
export class VolumeSearch implements TollSearch {
  tolls: Float64Array;
  private trial: Float64Array;
  private readonly direction: Float64Array;
  private started = false;

  /** @param pace Per toll, how readily it changes. */
  constructor(private readonly pace: Float64Array) {
    this.tolls = new Float64Array(pace.length);
    this.trial = new Float64Array(pace.length);
    this.direction = new Float64Array(pace.length);
  }

  climb(relaxation: Relaxation, peak: number, stop: number): number {
    const { work } = relaxation.task;
    const goal = relaxation.allowance + relaxation.grain;
    let spend = relaxation.leastSpend(peak, this.tolls);
    if (!this.started) this.direction.set(relaxation.surplus);
    this.started = true;

    let stride = FIRST_STRIDE;
    let failures = 0;
    let mark = spend;
    for (let step = 1; !relaxation.isTooMuch(spend) && work.isBefore(stop); step++) {
      if (stride <= SHORTEST_STRIDE) break;
      if (step % STEPS_PER_STRETCH === 0) {
        if ((spend - mark) * MOST_STRETCHES_AHEAD < goal - spend) break;
        mark = spend;
      }
      work.spend(this.pace.length);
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
    const { tolls, trial, direction, pace } = this;
    let slope = 0;
    for (let toll = 0; toll < tolls.length; toll++) {
      const push = direction[toll];
      if (tolls[toll] > 0 || push > 0) slope += pace[toll] * push * push;
    }
    const length = slope > 0 ? gain / slope : 0;
    for (let toll = 0; toll < tolls.length; toll++) {
      trial[toll] = Math.max(0, tolls[toll] + length * pace[toll] * direction[toll]);
    }
  }

  /** Mixes the latest surplus into the direction, and tells whether the two agree. */
  private blendIn(surplus: Float64Array): boolean {
    const { direction, trial, pace } = this;
    let old = 0;
    let shared = 0;
    let fresh = 0;
    for (let toll = 0; toll < trial.length; toll++) {
      if (trial[toll] === 0 && direction[toll] <= 0) continue;
      old += pace[toll] * direction[toll] * direction[toll];
      shared += pace[toll] * direction[toll] * surplus[toll];
      fresh += pace[toll] * surplus[toll] * surplus[toll];
    }
    const shortest = (old - shared) / (old - 2 * shared + fresh) || 0;
    const share = Math.min(LARGEST_BLEND, Math.max(LARGEST_BLEND / 10, shortest));
    for (let toll = 0; toll < trial.length; toll++) {
      direction[toll] += share * (surplus[toll] - direction[toll]);
    }
    return shared > 0;
  }
}
