import type { Relaxation } from './relaxation.js';
import { SizeRelaxation } from './size-relaxation.js';
import type { UnitRelaxation } from './unit-relaxation.js';

/** Tolls per unit prove more, but with more servers than these they take too long to find. */
const MOST_SERVERS_FOR_PLAIN_TOLLS = 64;
const MOST_SERVERS_FOR_UNIT_TOLLS = 200;

/** The relaxation to seek tolls in, for peaks up to `highestPeak`; none if all are too slow. */
export function forTolls(relaxation: UnitRelaxation, highestPeak: number): Relaxation | undefined {
  const { task, rates } = relaxation;
  const { serverCount, slotCount, features } = task.problem;
  const isPlain = features.every((feature) => feature === 'capacities');
  if (serverCount <= (isPlain ? MOST_SERVERS_FOR_PLAIN_TOLLS : MOST_SERVERS_FOR_UNIT_TOLLS)) {
    return relaxation;
  }
  return slotCount === 1 && highestPeak > 0
    ? new SizeRelaxation(task, rates, highestPeak)
    : undefined;
}
