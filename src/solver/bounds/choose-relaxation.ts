import type { Task } from '../model/task.js';
import type { Relaxation } from './relaxation.js';
import { SizeRelaxation } from './size-relaxation.js';
import { SlotRelaxation } from './slot-relaxation.js';
import type { UnitRelaxation } from './unit-relaxation.js';

/** Tolls per unit prove the most, but with more servers than these they take too long to find. */
const MOST_SERVERS_FOR_PLAIN_TOLLS = 64;
const MOST_SERVERS_FOR_UNIT_TOLLS = 200;
const MOST_PAIRS_FOR_SLOT_TOLLS = 5e6;

/** Makes a relaxation with the task and the rates of `base`, for peaks up to `highestPeak`. */
export type RelaxationKind = (base: UnitRelaxation, highestPeak: number) => Relaxation;

const byUnit: RelaxationKind = (base) => base;
const bySize: RelaxationKind = ({ task, rates }, peak) => new SizeRelaxation(task, rates, peak);
const bySlot: RelaxationKind = ({ task, rates }) => new SlotRelaxation(task, rates);

/** The kinds of toll that are worth seeking on this fleet. */
export function kindsOfToll({ problem }: Task): RelaxationKind[] {
  const { serverCount, unitCount, slotCount, features } = problem;
  const isPlain = features.every((feature) => feature === 'capacities');
  const fewServers = isPlain ? MOST_SERVERS_FOR_PLAIN_TOLLS : MOST_SERVERS_FOR_UNIT_TOLLS;
  const kinds: RelaxationKind[] = [];
  if (slotCount > 1 && serverCount * unitCount <= MOST_PAIRS_FOR_SLOT_TOLLS) kinds.push(bySlot);
  if (slotCount === 1 && serverCount > MOST_SERVERS_FOR_PLAIN_TOLLS) kinds.push(bySize);
  if (serverCount <= fewServers) kinds.push(byUnit);
  return kinds;
}
