export const fleetPath = (fleet: string, rest = '') =>
  `/fleets/${encodeURIComponent(fleet)}${rest}`;

export const planPath = (id: string) => `/plans/${id}`;

export const sitesPath = (fleet: string, filter: Record<string, string>) =>
  fleetPath(fleet, `/sites?${new URLSearchParams(filter).toString()}`);
