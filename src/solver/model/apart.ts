import type { Fleet } from '../contract/fleet.js';
import type { Apart } from './problem.js';
import { addTo, type Units } from './units.js';
import { listNames, warnOfEach } from './warnings.js';

export function compileApart({ servers, sites }: Fleet, units: Units, home: Int32Array) {
  const numbers = new Map<string, number>();
  const residents = new Map<number, string[]>();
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
        addTo(residents, group * servers.length + home[unit], site.name);
        if (items.includes(group, start[unit])) selfConflicting.push(unit);
        else items.push(group);
      }
    }
    start[unit + 1] = items.length;
  }

  const groupNames = [...numbers.keys()];
  const apart: Apart = {
    groupNames,
    groups: { start, item: Int32Array.from(items) },
    taken: new Set(residents.keys()),
  };
  const warnings = warnOfEach(
    [...residents].filter(([, names]) => names.length > 1),
    ([place, names]) =>
      `Sites of the apart group ${groupNames[Math.floor(place / servers.length)]} already ` +
      `share ${servers[place % servers.length].name}: ${listNames(names)}.`,
    'apart groups that share a server',
  );
  return { apart, selfConflicting, warnings };
}
