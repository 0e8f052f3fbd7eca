import type { Task } from '../model/task.js';
import type { Relaxation } from './relaxation.js';
import { SizeRelaxation } from './size-relaxation.js';
import { LinearRelaxation } from './linear-relaxation.js';
import type { UnitRelaxation } from './unit-relaxation.js';

/** Tolls per unit prove the most, but with more servers than these they take too long to find. */
const MOST_SERVERS_FOR_PLAIN_TOLLS = 64;
const MOST_SERVERS_FOR_UNIT_TOLLS = 200;
const MOST_PAIRS_FOR_LOAD_TOLLS = 5e6;

/** Makes a relaxation with the task and the rates of `base`, for peaks up to `highestPeak`. */
export type RelaxationKind = (base: UnitRelaxation, highestPeak: number) => Relaxation;

/** The task with the loads of the fleet's busiest slot alone, which every plan has to fit too. */
function inBusiestSlot(task: Task): Task {
  const { slotCount, load } = task.problem;
  if (slotCount === 1) return task;
  const totals = new Float64Array(slotCount);
  task.homeLoad.forEach((held, cell) => (totals[cell % slotCount] += held));
  const slot = totals.indexOf(Math.max(...totals));
  const pick = (loads: Float64Array) => loads.filter((_, cell) => cell % slotCount === slot);
  const size = pick(load);
  const problem = { ...task.problem, slotCount: 1, load: size };
  return { ...task, problem, size, homeLoad: pick(task.homeLoad), fixedLoad: pick(task.fixedLoad) };
}

const byUnit: RelaxationKind = (base) => base;
const bySize: RelaxationKind = ({ task, rates }, peak) =>
  new SizeRelaxation(inBusiestSlot(task), rates, peak);
const byLoad: RelaxationKind = ({ task, rates }) => new LinearRelaxation(task, rates);

/** The kinds of toll that are worth seeking on this fleet. */
export function kindsOfToll({ problem }: Task): RelaxationKind[] {
  const { serverCount, unitCount, slotCount, features } = problem;
  const isPlain = features.every((feature) => feature === 'capacities');
  const fewServers = isPlain ? MOST_SERVERS_FOR_PLAIN_TOLLS : MOST_SERVERS_FOR_UNIT_TOLLS;
  const kinds: RelaxationKind[] = [];
  const hasManyDimensions = slotCount > 1 || features.includes('limits');
  if (hasManyDimensions && serverCount * unitCount <= MOST_PAIRS_FOR_LOAD_TOLLS) kinds.push(byLoad);
  if (isPlain || serverCount > MOST_SERVERS_FOR_PLAIN_TOLLS) kinds.push(bySize);
  if (serverCount <= fewServers) kinds.push(byUnit);
  return kinds;
}
