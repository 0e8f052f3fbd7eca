/** Reads samples in bulk, in steps that are too short to hold up other requests. */
import { Prisma, type Transaction } from '../platform/database/database.js';
import type { Span } from './load-choice.js';
import type { SiteSamples } from './statistics.js';

const SAMPLES_PER_READ = 100_000;
const SITES_PER_STEP = { first: 16, most: 4_096 };
/** Outside a transaction each has a connection, and so can have a core, of its own. */
const READS_AT_ONCE = 3;

/** PostgreSQL's binary form of an array: a header, then each element after its length. */
const ARRAY_HEADER_BYTES = 20;
const ELEMENT_BYTES = 12;
/** Its times are microseconds since this one. */
const POSTGRES_EPOCH = Date.UTC(2000, 0, 1);

export interface StoredSamples extends SiteSamples {
  siteId: number;
}

const timeOf = (time: number) => Prisma.sql`to_timestamp(${time}::float8 / 1000)`;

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

/**
 * Reads one row per site, in binary: a row per sample, or numbers as text, cost several times more.
 * Most sites have the same times as the one before, and then those are not sent again.
 */
async function readStep(
  tx: Transaction,
  siteIds: number[],
  { from, to }: Span,
): Promise<StoredSamples[]> {
  // The limit is none, but the planner cannot know. So it walks the key, which has the samples in
  // order, and does not fetch them by page and sort them, which takes half as long again.
  const rows = await tx.$queryRaw<{ siteId: number; at: string | null; load: string }[]>`
    SELECT site.id AS "siteId", encode(array_send(series.load), 'base64') AS load,
      encode(array_send(nullif(series.at, lag(series.at) OVER ())), 'base64') AS at
    FROM unnest(${siteIds}::int[]) AS site (id), LATERAL (
      SELECT array_agg(at) AS at, array_agg(load) AS load FROM (
        SELECT at, load FROM load_samples
        WHERE site_id = site.id AND at > ${timeOf(from)} AND at <= ${timeOf(to)}
        ORDER BY at LIMIT (SELECT NULL::bigint)) AS samples) AS series
    WHERE series.at IS NOT NULL`;
  let at: Float64Array = new Float64Array();
  return rows.map((row) => {
    if (row.at !== null) at = decode(row.at, readTime);
    return { siteId: row.siteId, at, load: decode(row.load, readLoad) };
  });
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
    for (; start < siteIds.length && reads.length < READS_AT_ONCE; start += stepSize) {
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
