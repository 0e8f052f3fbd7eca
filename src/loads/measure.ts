import type { Transaction } from '../platform/database/database.js';
import type { Site } from '../solver/contract/fleet.js';
import { spanOf, type Coverage, type LoadChoice, type Span } from './load-choice.js';
import { readSeries } from './sample-store.js';
import { knownSites } from './site-lookup.js';
import { coveredTime, HOURS_OF_DAY, loadOf, type SiteSamples } from './statistics.js';

interface MeasuredSite {
  load: number | number[];
  /** The share of the window that had data. */
  covered: number;
  latestAt: number;
}

/** What a fleet's samples say over one window. */
export interface Measurement {
  choice: LoadChoice;
  span: Span;
  /** By name. Sites without samples in the window are absent. */
  sites: Map<string, MeasuredSite>;
}

/** @param onSite Lets a caller draw more from the same pass over the samples. */
export async function measure(
  tx: Transaction,
  fleetId: string,
  choice: LoadChoice,
  now: Date,
  onSite?: (name: string, samples: SiteSamples) => void,
): Promise<Measurement> {
  const span = spanOf(choice, now);
  const names = new Map((await knownSites(tx, fleetId)).map(({ id, name }) => [id, name]));
  const sites = new Map<string, MeasuredSite>();
  for await (const samples of readSeries(tx, [...names.keys()], span)) {
    const name = names.get(samples.siteId) ?? '';
    sites.set(name, {
      load: loadOf(samples, choice.statistic),
      covered: Math.min(1, coveredTime(samples.at) / (span.to - span.from)),
      latestAt: samples.at[samples.at.length - 1],
    });
    onSite?.(name, samples);
  }
  return { choice, span, sites };
}

/** Gives each site its measured load, in place. Plans and the fleet's overview both come from here. */
export function applyMeasurement(
  sites: Site[],
  { choice, span, sites: measured }: Measurement,
): Coverage {
  const isHourly = choice.statistic === 'profile' && measured.size > 0;
  const counts = { measuredSites: 0, declaredSites: 0, unmeasuredSites: 0 };
  let covered = 0;
  let latestAt = 0;
  for (const site of sites) {
    const found = measured.get(site.name);
    if (found) {
      site.load = found.load;
      covered += found.covered;
      latestAt = Math.max(latestAt, found.latestAt);
      counts.measuredSites++;
    } else counts[site.load === undefined ? 'unmeasuredSites' : 'declaredSites']++;
    // Declared slots that are not hours cannot be lined up with hours. Their highest is safe.
    if (isHourly && Array.isArray(site.load) && site.load.length !== HOURS_OF_DAY) {
      site.load = Math.max(...site.load);
    }
  }
  return {
    window: choice.window,
    statistic: choice.statistic,
    from: new Date(span.from).toISOString(),
    to: new Date(span.to).toISOString(),
    fraction: covered / Math.max(1, sites.length),
    ...counts,
    latestSampleAt: latestAt > 0 ? new Date(latestAt).toISOString() : null,
  };
}
