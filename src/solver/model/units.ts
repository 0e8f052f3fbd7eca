import type { Site } from '../contract/fleet.js';

export interface Units {
  readonly count: number;
  readonly unitOfSite: Int32Array;
  readonly firstSite: Int32Array;
  /** The `together` groups that are spread over several servers. Their sites stay single. */
  readonly splitGroups: ReadonlySet<string>;
  sitesOf(unit: number): readonly Site[];
}

export function addTo<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/** Merges each `together` group that shares a server into one unit. */
export function formUnits(sites: readonly Site[]): Units {
  const groups = new Map<string, Site[]>();
  for (const site of sites) if (site.together !== undefined) addTo(groups, site.together, site);
  const split = [...groups].filter(([, members]) =>
    members.some((member) => member.server !== members[0].server),
  );
  for (const [name] of split) groups.delete(name);

  const unitOfSite = new Int32Array(sites.length);
  const firstSite = new Int32Array(sites.length);
  const unitOfGroup = new Map<string | undefined, number>();
  const membersOfUnit = new Map<number, Site[]>();
  let count = 0;
  sites.forEach(({ together }, site) => {
    let unit = unitOfGroup.get(together);
    if (unit === undefined) {
      unit = count++;
      firstSite[unit] = site;
      const members = together === undefined ? undefined : groups.get(together);
      if (members) {
        unitOfGroup.set(together, unit);
        membersOfUnit.set(unit, members);
      }
    }
    unitOfSite[site] = unit;
  });

  return {
    count,
    unitOfSite,
    firstSite: firstSite.slice(0, count),
    splitGroups: new Set(split.map(([name]) => name)),
    sitesOf: (unit) => membersOfUnit.get(unit) ?? [sites[firstSite[unit]]],
  };
}
