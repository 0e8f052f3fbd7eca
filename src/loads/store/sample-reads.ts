/** Reads samples in bulk, in steps that are too short to hold up other requests. */
import type { Transaction } from '../../platform/database/database.js';
import type { Span } from '../load-choice.js';
import type { StoredSamples } from '../packed-samples.js';
import { readBlocks } from './block-rows.js';
import { BLOCK_SIZE, within } from './blocks.js';
import { SAMPLES_OF_BLOCK } from './sample-sql.js';

const SAMPLES_PER_READ = 50_000;
const SITES_IN_FIRST_READ = 16;
/** Outside a transaction each has a connection, and so can have a core, of its own. */
const READS_AT_ONCE = 3;

async function readStep(tx: Transaction, siteIds: number[], span: Span): Promise<StoredSamples[]> {
  const stretches = await readBlocks(
    tx,
    siteIds.map((siteId) => ({ siteId, ...span })),
  );
  return stretches
    .map(({ siteId, samples }) => {
      const { at, load } = within(samples, span);
      return { siteId, at, load };
    })
    .filter(({ at }) => at.length > 0);
}

/** The samples of each of these sites that has any in the span. Ascending ids read fastest. */
export async function* readSeries(
  tx: Transaction,
  siteIds: number[],
  span: Span,
): AsyncGenerator<StoredSamples> {
  const reads: Promise<StoredSamples[]>[] = [];
  let stepSize = SITES_IN_FIRST_READ;
  let longestSeries = BLOCK_SIZE;
  for (let start = 0; ;) {
    for (; start < siteIds.length && reads.length < READS_AT_ONCE; start += stepSize) {
      const read = readStep(tx, siteIds.slice(start, start + stepSize), span);
      // A failure is met where the read is awaited, and must not count as unhandled before that.
      read.catch(() => undefined);
      reads.push(read);
    }
    const step = await reads.shift();
    if (!step) return;
    for (const { at } of step) longestSeries = Math.max(longestSeries, at.length);
    stepSize = Math.min(2 * stepSize, Math.ceil(SAMPLES_PER_READ / longestSeries));
    yield* step;
  }
}

/** Up to `limit` of a site's samples from before a time, newest first. */
export function readLatest(
  tx: Transaction,
  siteId: number,
  before: string,
  limit: number,
): Promise<{ at: Date; load: number }[]> {
  return tx.$queryRaw`
    SELECT at, load FROM (
      SELECT * FROM sample_blocks WHERE site_id = ${siteId} AND first_at < ${before}::timestamptz
      ORDER BY first_at DESC LIMIT ${limit}) AS block, LATERAL ${SAMPLES_OF_BLOCK} AS sample
    WHERE at < ${before}::timestamptz
    ORDER BY first_at DESC, at DESC LIMIT ${limit}`;
}
