import { ValueError } from '../issues.js';

/** Loads by Unix milliseconds. */
export type Series = Map<number, number>;

/** The samples of a file, by the host name under which it gives them. */
export class Samples {
  readonly byHost = new Map<string, Series>();
  /** Where each host first appears. */
  readonly places = new Map<string, string>();
  readonly warnings: string[] = [];

  add(host: string, at: number, load: number, placeOfHost: () => string): void {
    let series = this.byHost.get(host);
    if (!series) {
      this.byHost.set(host, (series = new Map<number, number>()));
      this.places.set(host, placeOfHost());
    }
    const earlier = series.get(at);
    if (earlier !== undefined && earlier !== load) {
      const time = new Date(at).toISOString();
      throw new ValueError(`is ${load}, but the same site has ${earlier} at ${time} further up`);
    }
    series.set(at, load);
  }
}

/** Gives each site the sum of its hosts: its own name's traffic, and that of its aliases. */
export function sumBySite<Site>(
  byHost: ReadonlyMap<string, Series>,
  siteOf: (host: string) => Site | undefined,
): { bySite: Map<Site, Series>; unknownHosts: string[] } {
  const bySite = new Map<Site, Series>();
  const unknownHosts: string[] = [];
  for (const [host, series] of byHost) {
    const site = siteOf(host);
    if (site === undefined) {
      unknownHosts.push(host);
      continue;
    }
    const earlier = bySite.get(site);
    const sum = earlier ? new Map(earlier) : series;
    if (earlier) for (const [at, load] of series) sum.set(at, (sum.get(at) ?? 0) + load);
    bySite.set(site, sum);
  }
  return { bySite, unknownHosts };
}
