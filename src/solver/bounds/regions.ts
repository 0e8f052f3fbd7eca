import type { Task } from '../model/task.js';

const MOST_REGIONS = 16;

type Region = ReadonlySet<number>;

/** The sets of allowed servers that the most load is bound to. */
function mainRegions({ problem, size, movable }: Task): Region[] {
  const loads = new Map<Region, number>();
  for (const unit of movable.item) {
    const region = problem.allowed[unit];
    if (region) loads.set(region, (loads.get(region) ?? 0) + size[unit]);
  }
  const ranked = [...loads].sort((first, second) => second[1] - first[1]);
  return ranked.slice(0, MOST_REGIONS).map(([region]) => region);
}

/** The level of the load that cannot get out of `region`, spread over its servers. */
function levelIn(region: Region, { problem, movable, fixedLoad }: Task): number {
  const { slotCount, load, home, draining, allowed } = problem;
  const confined = new Float64Array(slotCount);
  const add = (loads: Float64Array, row: number) => {
    for (let slot = 0; slot < slotCount; slot++) confined[slot] += loads[row * slotCount + slot];
  };
  let capacity = 0;
  for (const server of region) {
    add(fixedLoad, server);
    if (!draining[server]) capacity += problem.capacity[server];
  }

  const isInside = new Map<Region, boolean>();
  for (const unit of movable.item) {
    const destinations = allowed[unit];
    if (!destinations || !(region.has(home[unit]) || draining[home[unit]])) continue;
    if (!isInside.has(destinations)) {
      isInside.set(
        destinations,
        [...destinations].every((server) => region.has(server)),
      );
    }
    if (isInside.get(destinations)) add(load, unit);
  }
  const roundingError = (problem.unitCount + region.size) * Number.EPSILON;
  return capacity > 0 ? ((1 - roundingError) * Math.max(...confined)) / capacity : 0;
}

/** Labels and allowed servers can tie more than a fair share of the load to a few servers. */
export function regionalLevelOf(task: Task): number {
  return Math.max(0, ...mainRegions(task).map((region) => levelIn(region, task)));
}
