export const fleetPath = (fleet: string, rest = '') =>
  `/fleets/${encodeURIComponent(fleet)}${rest}`;

export const planPath = (id: string) => `/plans/${id}`;

/** Keeps this page's window and statistic, so that the loads there match those here. */
export function sitesPath(fleet: string, filter: Record<string, string>): string {
  const kept = [...new URLSearchParams(location.search)].filter(
    ([name]) => name === 'window' || name === 'statistic',
  );
  const query = new URLSearchParams([...Object.entries(filter), ...kept]);
  return fleetPath(fleet, `/sites?${query.toString()}`);
}
