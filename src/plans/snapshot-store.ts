import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import type { Snapshot } from '../loads/snapshots.js';
import type { Row, Transaction } from '../platform/database/database.js';
import type { Fleet } from '../solver/contract/fleet.js';

export type PackedSnapshot = Pick<Row.PlanSnapshot, 'fleetFile' | 'measuredSites'> &
  Pick<Snapshot, 'coverage'>;

export async function pack(value: unknown): Promise<Uint8Array<ArrayBuffer>> {
  return new Uint8Array(await promisify(gzip)(JSON.stringify(value)));
}

export async function unpackText(bytes: Uint8Array): Promise<string> {
  return (await promisify(gunzip)(bytes)).toString();
}

export async function unpackFleet(bytes: Uint8Array): Promise<Fleet> {
  return JSON.parse(await unpackText(bytes)) as Fleet;
}

export async function packSnapshot({
  fleet,
  measuredSites,
  coverage,
}: Snapshot): Promise<PackedSnapshot> {
  return { fleetFile: await pack(fleet), measuredSites: await pack(measuredSites), coverage };
}

/** The first snapshot of a plan is its only one. */
export async function keepSnapshot(tx: Transaction, planId: string, snapshot: PackedSnapshot) {
  await tx.planSnapshot.createMany({ data: { planId, ...snapshot }, skipDuplicates: true });
}

export async function readSnapshot(tx: Transaction, planId: string): Promise<Snapshot> {
  const row = await tx.planSnapshot.findUniqueOrThrow({ where: { planId } });
  return {
    fleet: await unpackFleet(row.fleetFile),
    measuredSites: JSON.parse(await unpackText(row.measuredSites)) as string[],
    coverage: row.coverage as Snapshot['coverage'],
  };
}
