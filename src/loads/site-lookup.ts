import { hostClaims } from '../formats/hosts.js';
import { Prisma, type Transaction } from '../platform/database/database.js';

export interface KnownSite {
  id: number;
  name: string;
  aliases?: string[];
}

/** A condition on the row `sites`. Without names, every site meets it. */
export const namedAmong = (names?: string[]) =>
  names ? Prisma.sql`name = ANY(${names}::text[])` : Prisma.sql`true`;

/** A fleet's sites, by ascending id: all of them, or those with these names. */
export async function knownSites(
  tx: Transaction,
  fleetId: string,
  names?: string[],
): Promise<KnownSite[]> {
  const [{ json }] = await tx.$queryRaw<{ json: string | null }[]>`
    SELECT json_strip_nulls(json_agg(site ORDER BY id))::text AS json FROM (
      SELECT id, name, aliases FROM sites WHERE fleet_id = ${fleetId}::uuid
        AND ${namedAmong(names)}) AS site`;
  return JSON.parse(json ?? '[]') as KnownSite[];
}

/** Finds the sites that claim each host. The whole fleet is read only if some host is no exact name. */
export async function claimFinder(
  tx: Transaction,
  fleetId: string,
  hosts: string[],
): Promise<(host: string) => KnownSite[]> {
  // PostgreSQL takes no text with a NUL in it, and no name has one.
  const named = await knownSites(
    tx,
    fleetId,
    hosts.filter((host) => !host.includes('\0')),
  );
  return hostClaims(named.length === hosts.length ? named : await knownSites(tx, fleetId));
}
