import type { Transaction } from '../platform/database/database.js';
import { spanOf, type LoadChoice } from './load-choice.js';
import { measureSite, type MeasuredSite, type Measurement } from './measurement.js';
import { knownSites, type KnownSite } from './site-lookup.js';
import type { SiteSamples } from './statistics.js';
import { readSeries } from './store/sample-reads.js';

/** @param onSite Lets a caller draw more from the same pass over the samples. */
export async function measureSites(
  tx: Transaction,
  known: KnownSite[],
  choice: LoadChoice,
  now: Date,
  onSite?: (name: string, samples: SiteSamples) => void,
): Promise<Measurement> {
  const span = spanOf(choice, now);
  const names = new Map(known.map(({ id, name }) => [id, name]));
  const sites = new Map<string, MeasuredSite>();
  for await (const samples of readSeries(tx, [...names.keys()], span)) {
    const name = names.get(samples.siteId) ?? '';
    sites.set(name, measureSite(samples, choice, span));
    onSite?.(name, samples);
  }
  return { choice, span, sites };
}

/** Measures all of a fleet's sites. */
export async function measure(tx: Transaction, fleetId: string, choice: LoadChoice, now: Date) {
  return measureSites(tx, await knownSites(tx, fleetId), choice, now);
}
