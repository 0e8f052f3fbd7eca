import type { Site } from '../contract/fleet.js';
import type { Units } from './units.js';

function loadIn(load: number | readonly number[], slot: number): number {
  return typeof load === 'number' ? load : load[slot];
}

/** Per slot, the median over the sites that have a load; zero if none has. */
function medianLoads(sites: readonly Site[], slotCount: number): number[] {
  const loads = sites.map((site) => site.load).filter((load) => load !== undefined);
  return Array.from({ length: slotCount }, (_, slot) => {
    if (loads.length === 0) return 0;
    const sorted = Float64Array.from(loads, (load) => loadIn(load, slot)).sort();
    return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
  });
}

export function compileLoads(sites: readonly Site[], units: Units) {
  const slotCount = sites.reduce(
    (most, { load }) => (Array.isArray(load) ? Math.max(most, load.length) : most),
    1,
  );
  const median = sites.some((site) => site.load === undefined) ? medianLoads(sites, slotCount) : 0;

  const load = new Float64Array(units.count * slotCount);
  sites.forEach((site, index) => {
    const first = units.unitOfSite[index] * slotCount;
    for (let slot = 0; slot < slotCount; slot++) {
      load[first + slot] += loadIn(site.load ?? median, slot);
    }
  });
  return { slotCount, load };
}
