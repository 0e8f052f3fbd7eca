/** Subqueries for SQL that needs single samples. Each gives the columns `at` and `load`. */
import { Prisma } from '../../platform/database/database.js';

/** The samples of the row `block`. */
export const SAMPLES_OF_BLOCK = Prisma.sql`(
  SELECT load, coalesce(to_timestamp(time / 1000), block.first_at + (position - 1)
    * (date_part('epoch', block.last_at - block.first_at) / greatest(1, cardinality(block.loads) - 1))
    * interval '1 second')::timestamptz(3) AS at
  FROM unnest(block.loads, block.times) WITH ORDINALITY AS sample (load, time, position))`;

/** The last sample of the row `sites` at or before a time, if any. It costs one look-up in the key. */
export function latestSample(until: Date | Prisma.Sql): Prisma.Sql {
  const time = Prisma.sql`${until}::timestamptz`;
  return Prisma.sql`(
    SELECT latest.* FROM (
      SELECT * FROM sample_blocks WHERE site_id = sites.id AND first_at <= ${time}
      ORDER BY first_at DESC LIMIT 1) AS block, LATERAL (
      SELECT loads[cardinality(loads)] AS load, last_at AS at WHERE last_at <= ${time}
      UNION ALL (SELECT load, at FROM ${SAMPLES_OF_BLOCK} AS sample
        WHERE last_at > ${time} AND at <= ${time} ORDER BY at DESC LIMIT 1)) AS latest)`;
}
