import type { Site } from '../solver/contract/fleet.js';
import type { Coverage, LoadChoice, Span } from './load-choice.js';
import { coveredTime, HOURS_OF_DAY, loadOf, type SiteSamples } from './statistics.js';

export interface MeasuredSite {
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

/** @param samples Those within the span. */
export function measureSite(samples: SiteSamples, choice: LoadChoice, span: Span): MeasuredSite {
  return {
    load: loadOf(samples, choice.statistic),
    covered: Math.min(1, coveredTime(samples.at) / (span.to - span.from)),
    latestAt: samples.at[samples.at.length - 1],
  };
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
