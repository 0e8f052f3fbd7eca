import type { Site } from '../contract/fleet.js';

/** The sites of each `together` group, by the group's name. */
export function togetherGroups(sites: readonly Site[]): Map<string, Site[]> {
  const groups = new Map<string, Site[]>();
  for (const site of sites) {
    if (site.together === undefined) continue;
    const members = groups.get(site.together);
    if (members) members.push(site);
    else groups.set(site.together, [site]);
  }
  return groups;
}

export function isSplit(members: readonly Site[]): boolean {
  return members.some(({ server }) => server !== members[0].server);
}
