/** Writes and deletes samples in bulk, in steps that are too short to hold up other requests. */
import type { Transaction } from '../platform/database/database.js';
import type { StoredSamples } from './sample-store.js';

const SAMPLES_PER_WRITE = 20_000;
const SITES_PER_DELETE = 500;

export interface Written {
  /** Samples that are new or different. */
  changed: number;
  /** Those of them that were stored before, with another load. */
  replaced: number;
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
): Promise<Written> {
  const [siteList, timeList, loadList] = [siteIds, times, loads].map((list) => `{${list.join()}}`);
  // A row that this statement has inserted, and not updated, has no `xmax`.
  const [written] = await tx.$queryRaw<Written[]>`
    WITH written AS (
    INSERT INTO load_samples AS stored (site_id, at, load)
    SELECT site_id, to_timestamp(at / 1000), least(load, 1e15)
    FROM unnest(${siteList}::text::int[], ${timeList}::text::float8[], ${loadList}::text::float8[])
      AS sample (site_id, at, load)
    ON CONFLICT (site_id, at) DO UPDATE
    SET load = CASE WHEN ${add} THEN least(stored.load + excluded.load, 1e15) ELSE excluded.load END
    WHERE excluded.load <> CASE WHEN ${add} THEN 0 ELSE stored.load END
    RETURNING xmax <> 0 AS existed)
    SELECT count(*)::int AS changed, count(*) FILTER (WHERE existed)::int AS replaced FROM written`;
  return written;
}

/** Keeps these sites from being deleted before the transaction ends, and tells which still exist. */
async function lockSites(tx: Transaction, siteIds: number[]): Promise<Set<number>> {
  const [{ list }] = await tx.$queryRaw<{ list: string | null }[]>`
    SELECT json_agg(id)::text AS list FROM (
      SELECT id FROM sites WHERE id = ANY(${siteIds}::int[]) FOR KEY SHARE) AS locked`;
  return new Set(JSON.parse(list ?? '[]') as number[]);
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
 * Stores samples. Several series of one site, as
 * from its aliases, add up. Every writer goes by site and time, so that no two deadlock.
 *
 * @param mode What becomes of a stored sample of the same site and time.
 */
export async function writeSamples(
  tx: Transaction,
  series: StoredSamples[],
  mode: 'replace' | 'add',
): Promise<Written> {
  const present = await lockSites(
    tx,
    series.map(({ siteId }) => siteId),
  );
  const ordered = series
    .filter(({ siteId }) => present.has(siteId))
    .sort((a, b) => a.siteId - b.siteId);
  let columns: Columns = { siteIds: [], times: [], loads: [] };
  const total = { changed: 0, replaced: 0 };
  const flush = async () => {
    const { changed, replaced } = await writeStep(tx, columns, mode === 'add');
    total.changed += changed;
    total.replaced += replaced;
    columns = { siteIds: [], times: [], loads: [] };
  };
  for (let next = 0; next < ordered.length;) {
    let site = ordered[next++];
    while (ordered.at(next)?.siteId === site.siteId) site = sumOf(site, ordered[next++]);
    for (let index = 0; index < site.at.length; index++) {
      columns.siteIds.push(site.siteId);
      columns.times.push(site.at[index]);
      columns.loads.push(site.load[index]);
      if (columns.times.length === SAMPLES_PER_WRITE) await flush();
    }
  }
  if (columns.times.length > 0) await flush();
  return total;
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
