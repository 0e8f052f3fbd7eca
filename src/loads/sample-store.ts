/** Reads and writes samples in bulk, in steps that are too short to hold up other requests. */
import type { Transaction } from '../platform/database/database.js';
import type { Span } from './load-choice.js';
import type { SiteSamples } from './statistics.js';

const SAMPLES_PER_READ = 100_000;
const SAMPLES_PER_WRITE = 20_000;
const SITES_PER_STEP = { first: 16, most: 4_096 };
const READS_AHEAD = 2;
const SITES_PER_DELETE = 500;

/** PostgreSQL's binary form of an array: a header, then each element after its length. */
const ARRAY_HEADER_BYTES = 20;
const ELEMENT_BYTES = 12;
/** Its times are microseconds since this one. */
const POSTGRES_EPOCH = Date.UTC(2000, 0, 1);

export interface StoredSamples extends SiteSamples {
  siteId: number;
}

function decode(base64: string, read: (view: DataView, offset: number) => number): Float64Array {
  const bytes = Buffer.from(base64, 'base64');
  const view = new DataView(bytes.buffer, bytes.byteOffset + ARRAY_HEADER_BYTES + 4);
  const values = new Float64Array((bytes.length - ARRAY_HEADER_BYTES) / ELEMENT_BYTES);
  for (let index = 0; index < values.length; index++)
    values[index] = read(view, index * ELEMENT_BYTES);
  return values;
}

const readLoad = (view: DataView, offset: number) => view.getFloat64(offset);
const readTime = (view: DataView, offset: number) =>
  POSTGRES_EPOCH +
  Math.round((view.getInt32(offset) * 2 ** 32 + view.getUint32(offset + 4)) / 1000);

/** One row per site, in binary: a row per sample, or numbers as text, cost several times more. */
async function readStep(
  tx: Transaction,
  siteIds: number[],
  { from, to }: Span,
): Promise<StoredSamples[]> {
  const rows = await tx.$queryRaw<{ siteId: number; at: string; load: string }[]>`
    SELECT site.id AS "siteId", encode(array_send(series.at), 'base64') AS at,
      encode(array_send(series.load), 'base64') AS load
    FROM unnest(${siteIds}::int[]) AS site (id), LATERAL (
      SELECT array_agg(at) AS at, array_agg(load) AS load FROM (
        SELECT at, load FROM load_samples WHERE site_id = site.id
          AND at > to_timestamp(${from}::float8 / 1000) AND at <= to_timestamp(${to}::float8 / 1000)
        ORDER BY at) AS samples) AS series
    WHERE series.at IS NOT NULL`;
  return rows.map(({ siteId, at, load }) => ({
    siteId,
    at: decode(at, readTime),
    load: decode(load, readLoad),
  }));
}

/** The samples of each of these sites that has any in the span. Ascending ids read fastest. */
export async function* readSeries(
  tx: Transaction,
  siteIds: number[],
  span: Span,
): AsyncGenerator<StoredSamples> {
  const reads: Promise<StoredSamples[]>[] = [];
  let stepSize = SITES_PER_STEP.first;
  let longestSeries = 1;
  for (let start = 0; ;) {
    for (; start < siteIds.length && reads.length < READS_AHEAD; start += stepSize) {
      const read = readStep(tx, siteIds.slice(start, start + stepSize), span);
      // A failure is met where the read is awaited, and must not count as unhandled before that.
      read.catch(() => undefined);
      reads.push(read);
    }
    const step = await reads.shift();
    if (!step) return;
    for (const { at } of step) longestSeries = Math.max(longestSeries, at.length);
    stepSize = Math.min(
      2 * stepSize,
      Math.ceil(SAMPLES_PER_READ / longestSeries),
      SITES_PER_STEP.most,
    );
    yield* step;
  }
}

interface Columns {
  siteIds: number[];
  times: number[];
  loads: number[];
}

async function writeStep(
  tx: Transaction,
  { siteIds, times, loads }: Columns,
  add: boolean,
): Promise<number> {
  const [siteList, timeList, loadList] = [siteIds, times, loads].map((list) => `{${list.join()}}`);
  // Locking the sites lets the samples of one that is being deleted drop out, instead of failing.
  return tx.$executeRaw`
    INSERT INTO load_samples AS stored (site_id, at, load)
    SELECT site_id, to_timestamp(at / 1000), least(load, 1e15)
    FROM unnest(${siteList}::text::int[], ${timeList}::text::float8[], ${loadList}::text::float8[])
      AS sample (site_id, at, load)
    WHERE site_id = ANY(ARRAY(SELECT id FROM sites WHERE id = ANY(${[...new Set(siteIds)]}::int[]) FOR KEY SHARE))
    ON CONFLICT (site_id, at) DO UPDATE
    SET load = CASE WHEN ${add} THEN least(stored.load + excluded.load, 1e15) ELSE excluded.load END
    WHERE excluded.load <> CASE WHEN ${add} THEN 0 ELSE stored.load END`;
}

function sumOf(first: StoredSamples, second: StoredSamples): StoredSamples {
  const sums = new Map<number, number>();
  for (const { at, load } of [first, second]) {
    at.forEach((time, index) => sums.set(time, (sums.get(time) ?? 0) + load[index]));
  }
  const at = Float64Array.from(sums.keys()).sort();
  return { siteId: first.siteId, at, load: at.map((time) => sums.get(time) ?? 0) };
}

/**
 * Stores samples, and gives the number that were new or changed. Several series of one site, as
 * from its aliases, add up. Every writer goes by site and time, so that no two deadlock.
 *
 * @param mode What becomes of a stored sample of the same site and time.
 */
export async function writeSamples(
  tx: Transaction,
  series: StoredSamples[],
  mode: 'replace' | 'add',
): Promise<number> {
  const ordered = series.toSorted((a, b) => a.siteId - b.siteId);
  let columns: Columns = { siteIds: [], times: [], loads: [] };
  let changed = 0;
  for (let next = 0; next < ordered.length;) {
    let site = ordered[next++];
    while (ordered.at(next)?.siteId === site.siteId) site = sumOf(site, ordered[next++]);
    for (let index = 0; index < site.at.length; index++) {
      columns.siteIds.push(site.siteId);
      columns.times.push(site.at[index]);
      columns.loads.push(site.load[index]);
      if (columns.times.length < SAMPLES_PER_WRITE) continue;
      changed += await writeStep(tx, columns, mode === 'add');
      columns = { siteIds: [], times: [], loads: [] };
    }
  }
  return changed + (columns.times.length > 0 ? await writeStep(tx, columns, mode === 'add') : 0);
}

/** Deletes these sites' samples from before a time, and gives their number. */
export async function deleteSamples(
  tx: Transaction,
  siteIds: number[],
  before: Date,
  signal?: AbortSignal,
): Promise<number> {
  let deleted = 0;
  for (let start = 0; start < siteIds.length && !signal?.aborted; start += SITES_PER_DELETE) {
    deleted += await tx.$executeRaw`
      DELETE FROM load_samples
      WHERE site_id = ANY(${siteIds.slice(start, start + SITES_PER_DELETE)}::int[]) AND at < ${before}`;
  }
  return deleted;
}
