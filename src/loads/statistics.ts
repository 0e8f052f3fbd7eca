import { DAY, HOUR } from './duration.js';

export const HOURS_OF_DAY = 24;

/** The samples of one site, oldest first, and at least one. Times are Unix milliseconds. */
export interface SiteSamples {
  at: Float64Array;
  load: Float64Array;
}

/** Drops the binary noise of sums, which people would otherwise see in snapshots. */
function tidy(load: number): number {
  return Number.isInteger(load) ? load : Number(load.toPrecision(13));
}

function meanOf(values: Float64Array): number {
  let sum = 0;
  for (const value of values) sum += value;
  return sum / values.length;
}

/** Interpolates between the two nearest values, as spreadsheets and PostgreSQL do. */
function percentileOf(values: Float64Array, percent: number): number {
  const sorted = values.toSorted();
  const rank = (percent / 100) * (sorted.length - 1);
  const below = sorted[Math.floor(rank)];
  return below + (sorted[Math.ceil(rank)] - below) * (rank % 1);
}

/** The mean of the samples in each of `count` slots. A slot without any is NaN. */
export function meanPerSlot(
  { at, load }: SiteSamples,
  count: number,
  slotOf: (time: number) => number,
): Float64Array {
  const means = new Float64Array(count);
  const sizes = new Uint32Array(count);
  for (let index = 0; index < at.length; index++) {
    const slot = slotOf(at[index]);
    means[slot] += load[index];
    sizes[slot]++;
  }
  for (let slot = 0; slot < count; slot++) means[slot] /= sizes[slot];
  return means;
}

/** The mean load in each hour of the day, in UTC. An hour without samples takes the overall mean. */
export function profileOf(samples: SiteSamples): Float64Array {
  const overall = meanOf(samples.load);
  const hours = meanPerSlot(
    samples,
    HOURS_OF_DAY,
    (time) => Math.floor(time / HOUR) % HOURS_OF_DAY,
  );
  return hours.map((load) => (Number.isNaN(load) ? overall : load));
}

/** @param statistic As `loadChoiceSchema` takes it. */
export function loadOf(samples: SiteSamples, statistic: string): number | number[] {
  const { load } = samples;
  switch (statistic) {
    case 'latest':
      return load[load.length - 1];
    case 'mean':
      return tidy(meanOf(load));
    case 'max':
      return load.reduce((highest, value) => Math.max(highest, value));
    case 'profile':
      return Array.from(profileOf(samples), tidy);
    default:
      return tidy(percentileOf(load, Number(statistic.slice(1))));
  }
}

/** The median time between a site's samples, up to a day. A lone sample stands for an hour. */
export function usualInterval(at: Float64Array): number {
  if (at.length === 1) return HOUR;
  const gaps = new Float64Array(at.length - 1);
  let isRegular = true;
  for (let index = 0; index < gaps.length; index++) {
    gaps[index] = at[index + 1] - at[index];
    isRegular &&= gaps[index] === gaps[0];
  }
  return Math.min(DAY, isRegular ? gaps[0] : gaps.sort()[(gaps.length - 1) >> 1]);
}

/** The milliseconds that the samples stand for: each for the usual interval, and gaps for nothing. */
export function coveredTime(at: Float64Array, interval = usualInterval(at)): number {
  let covered = interval;
  for (let index = 1; index < at.length; index++) {
    const gap = at[index] - at[index - 1];
    // A sample that is merely late leaves no gap.
    covered += gap < 1.5 * interval ? gap : interval;
  }
  return covered;
}
