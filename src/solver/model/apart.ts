import type { Fleet } from '../contract/fleet.js';
import type { Apart } from './problem.js';
import type { Units } from './units.js';

export function compileApart({ servers, sites }: Fleet, units: Units, home: Int32Array) {
  const numbers = new Map<string, number>();
  const taken = new Set<number>();
  const start = new Int32Array(units.count + 1);
  const items: number[] = [];
  /** Units that hold two sites of one group, and would break the rule on any other server too. */
  const selfConflicting: number[] = [];

  const anyGroups = sites.some((site) => site.apart);
  for (let unit = 0; unit < units.count && anyGroups; unit++) {
    for (const site of units.sitesOf(unit)) {
      for (const name of site.apart ? new Set(site.apart) : []) {
        const group = numbers.get(name) ?? numbers.size;
        numbers.set(name, group);
        taken.add(group * servers.length + home[unit]);
        if (items.includes(group, start[unit])) selfConflicting.push(unit);
        else items.push(group);
      }
    }
    start[unit + 1] = items.length;
  }

  const groups = { start, item: Int32Array.from(items) };
  const apart: Apart = { groupNames: [...numbers.keys()], groups, taken };
  return { apart, selfConflicting };
}
