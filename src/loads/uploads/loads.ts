import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Fleets } from '../../fleets/fleets.js';
import { Issues } from '../../formats/issues.js';
import { LATEST_TIME } from '../../formats/samples/times.js';
import { quote } from '../../formats/text/quote.js';
import { Database } from '../../platform/database/database.js';
import { NotFoundError } from '../../platform/errors.js';
import { Events } from '../../platform/events/events.js';
import { readCursor, toPage, type Page } from '../../platform/http/page.js';
import { inTurn } from '../../platform/subprocess/read-upload.js';
import { Histories } from '../overview/histories.js';
import { matchSites } from '../packed-samples.js';
import { deleteSamples, writeSamples } from '../sample-writes.js';
import { knownSites, siteFinder } from '../site-lookup.js';
import type * as schema from './loads.schema.js';
import { lockBatches } from './log-batches.js';
import { read } from './readers.js';
import { receiptFor } from './receipt.js';

const HOW_TO_SKIP = 'Import it, add it as an alias, or pass --skip-unknown (API: skipUnknown).';

@Injectable()
export class Loads {
  constructor(
    private readonly database: Database,
    private readonly events: Events,
    private readonly fleets: Fleets,
    private readonly histories: Histories,
  ) {}

  /** Stores all of a file's samples or none. One of the same site and time is replaced. */
  async receive(
    fleetName: string,
    body: Buffer,
    query: schema.UploadQuery,
  ): Promise<schema.Receipt> {
    const fleet = await this.fleets.find(fleetName);
    return inTurn(body, async () => {
      const { packed, places, warnings } = await read('samples', body, query);
      const siteIdOf = await siteFinder(this.database, fleet.id, packed.hosts);
      const issues = new Issues();
      for (const [index, host] of packed.hosts.entries()) {
        if (query.skipUnknown || siteIdOf(host) !== undefined) continue;
        issues.add(places[index], `the fleet has no site ${quote(host)}. ${HOW_TO_SKIP}`);
      }
      issues.throwIfAny();
      const matched = matchSites(packed, siteIdOf);
      const changed = await this.database.$transaction((tx) =>
        writeSamples(tx, matched.series, 'replace'),
      );
      if (changed > 0) this.histories.forget(fleet.id);
      const receipt = receiptFor(fleet, matched, changed);
      return { ...receipt, warnings: [...warnings, ...receipt.warnings] };
    });
  }

  async list(fleetName: string, query: schema.SampleQuery): Promise<Page<schema.Sample>> {
    const { site } = query;
    const fleet = await this.fleets.find(fleetName);
    const siteId = (await knownSites(this.database, fleet.id, [site])).at(0)?.id;
    if (siteId === undefined)
      throw new NotFoundError(`The fleet ${fleetName} has no site named ${site}.`);
    const rows = await this.database.loadSample.findMany({
      where: { siteId, at: { lt: readCursor(query, z.iso.datetime()) } },
      orderBy: { at: 'desc' },
      take: query.limit + 1,
    });
    const samples = rows.map(({ at, load }) => ({ site, at: at.toISOString(), load }));
    return toPage(samples, query, (sample) => sample.at);
  }

  /** Deletes every sample, and forgets which logs were counted. */
  async clear(fleetName: string, actor: string): Promise<{ deleted: number }> {
    const { id: fleetId } = await this.fleets.find(fleetName);
    const data = await this.database.$transaction(async (tx) => {
      await lockBatches(tx, fleetId);
      const siteIds = (await knownSites(tx, fleetId)).map(({ id }) => id);
      const deleted = await deleteSamples(tx, siteIds, new Date(LATEST_TIME));
      await tx.loadBatch.deleteMany({ where: { fleetId } });
      await this.events.record(tx, { type: 'loads.cleared', actor, fleetId, data: { deleted } });
      return { deleted };
    });
    this.histories.forget(fleetId);
    return data;
  }
}
