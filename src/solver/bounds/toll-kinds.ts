import { hasRules } from '../model/problem.js';
import type { Rates } from '../model/rates.js';
import type { Task } from '../model/task.js';
import { LevelRelaxation } from './level-relaxation.js';
import { LinearRelaxation } from './linear-relaxation.js';
import type { Relaxation } from './relaxation.js';
import { SizeRelaxation } from './size-relaxation.js';
import { UnitRelaxation } from './unit-relaxation.js';

/** Tolls per unit prove the most, but with more servers than these they take too long to find. */
const FEW_SERVERS = 64;
const FEW_SERVERS_WITH_RULES = 200;
const MOST_PAIRS_FOR_LOAD_TOLLS = 5e6;

/** Makes a relaxation for peaks up to `highestPeak`. */
type RelaxationKind = (task: Task, rates: Rates, highestPeak: number) => Relaxation;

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

const byUnit: RelaxationKind = (task, rates) => new UnitRelaxation(task, rates);
const bySize: RelaxationKind = (task, rates, peak) =>
  new SizeRelaxation(inBusiestSlot(task), rates, peak);
const byLoad: RelaxationKind = (task, rates) => new LinearRelaxation(task, rates);
const byLevel: RelaxationKind = (task, rates) => new LevelRelaxation(task, rates);

/** The kinds of toll that are worth seeking on this fleet, for a bound on the peak or the cost. */
export function kindsOfToll({ problem }: Task, bounded: 'peak' | 'cost'): RelaxationKind[] {
  const { serverCount, unitCount, slotCount, features } = problem;
  const fewServers = hasRules(problem) ? FEW_SERVERS_WITH_RULES : FEW_SERVERS;
  const kinds: RelaxationKind[] = [];
  if (serverCount * unitCount <= MOST_PAIRS_FOR_LOAD_TOLLS) {
    const hasLimits = features.includes('limits');
    if (hasLimits && bounded === 'peak') kinds.push(byLevel);
    if (hasLimits || slotCount > 1) kinds.push(byLoad);
  }
  kinds.push(bySize);
  if (serverCount <= fewServers) kinds.push(byUnit);
  return kinds;
}
