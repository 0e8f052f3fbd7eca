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
