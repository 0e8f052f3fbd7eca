import { InputError, type InputIssue } from '../contract/errors.js';
import { type Fleet, fleetSchema } from '../contract/fleet.js';
import { parseInput } from '../contract/parse.js';

function collectNames(
  list: 'servers' | 'sites',
  items: readonly { name: string }[],
  issues: InputIssue[],
): Map<string, number> {
  const firstPlace = new Map<string, number>();
  items.forEach(({ name }, place) => {
    const first = firstPlace.get(name);
    if (first === undefined) firstPlace.set(name, place);
    else {
      const message = `"${name}" is already the name of ${list}[${first}]`;
      issues.push({ path: `${list}[${place}].name`, message });
    }
  });
  return firstPlace;
}

/**
 * Checks a fleet file's content, or throws an `InputError` that names each place at fault.
 * Unknown names in `allowedServers` and `costTo` pass, because servers get deleted.
 */
export function parseFleet(input: unknown): Fleet {
  const fleet = parseInput(fleetSchema, input);
  const issues: InputIssue[] = [];
  const serverNames = collectNames('servers', fleet.servers, issues);
  collectNames('sites', fleet.sites, issues);

  let firstProfile: { place: number; slots: number } | undefined;
  fleet.sites.forEach(({ server, load }, place) => {
    if (!serverNames.has(server)) {
      issues.push({ path: `sites[${place}].server`, message: `there is no server "${server}"` });
    }
    if (!Array.isArray(load)) return;
    firstProfile ??= { place, slots: load.length };
    if (load.length !== firstProfile.slots) {
      issues.push({
        path: `sites[${place}].load`,
        message: `has ${load.length} time slots, but sites[${firstProfile.place}].load has ${firstProfile.slots}`,
      });
    }
  });
  if (issues.length > 0) throw new InputError(issues);
  return fleet;
}
