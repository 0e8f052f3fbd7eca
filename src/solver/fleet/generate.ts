import type { Fleet, Server, Site } from '../contract/fleet.js';
import { MaxTree } from '../support/max-tree.js';

export interface GenerateOptions {
  sites: number;
  /** By default one for every 50 sites. */
  servers?: number;
  seed?: number;
  /** Adds unequal capacities, disk limits, regions, pins, and `apart` and `together` groups. */
  rules?: boolean;
  /** Gives each site a load for every hour of the day. */
  hourly?: boolean;
}

const CAPACITY = 1_000;
const MEAN_UTILISATION = 0.6;
/** A heavier site would get a server of its own. */
const HEAVIEST_SITE = 0.45 * CAPACITY;
const REGIONS = ['east', 'west'];
const FIRST_WORDS =
  'amber birch cedar delta ember fjord grove harbour iris juniper kestrel lumen maple north olive pixel quartz river slate tidal'.split(
    ' ',
  );
const SECOND_WORDS =
  'bakery books clinic cycles dental forum games garden hotel journal legal market music news photo realty school shop studio travel'.split(
    ' ',
  );

/** Mulberry32: numbers from 0 up to 1 that depend only on the seed. */
export function seededRandom(seed: number): () => number {
  let state = seed | 0;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

function logNormal(random: () => number, spread: number): number {
  const normal = Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  return Math.exp(spread * normal);
}

function rounded(load: number): number {
  return Math.round(load * 100) / 100;
}

function siteName(index: number): string {
  const pairs = FIRST_WORDS.length * SECOND_WORDS.length;
  // 137 shares no factor with the number of pairs, so each round uses every pair once.
  const pair = (index * 137) % pairs;
  const round = Math.floor(index / pairs);
  const first = FIRST_WORDS[pair % FIRST_WORDS.length];
  const second = SECOND_WORDS[Math.floor(pair / FIRST_WORDS.length)];
  return `${first}-${second}${round > 0 ? `-${round + 1}` : ''}.example`;
}

/** Scales loads to `total`, with none above the heaviest that a shared server would take. */
function scaledTo(total: number, loads: Float64Array): Float64Array {
  for (let pass = 0; pass < 4; pass++) {
    const factor = total / loads.reduce((sum, load) => sum + load, 0);
    loads = loads.map((load) => Math.min(load * factor, HEAVIEST_SITE));
  }
  return loads;
}

/** A balanced placement: the heaviest site first, each on the least utilised server. */
function placeEvenly(loads: Float64Array, capacities: readonly number[]): Int32Array {
  const order = Int32Array.from(loads.keys()).sort((first, second) => loads[second] - loads[first]);
  const idleness = new MaxTree(new Float64Array(capacities.length));
  const homes = new Int32Array(loads.length);
  for (const site of order) {
    const server = (homes[site] = idleness.topIndex);
    idleness.set(server, idleness.topValue - loads[site] / capacities[server]);
  }
  return homes;
}

function dailyProfile(mean: number, random: () => number): number[] {
  const busiestHour = (random() < 0.7 ? 11 : 19) + 5 * random();
  const swing = 0.2 + 0.5 * random();
  return Array.from({ length: 24 }, (_, hour) =>
    rounded(0.8 * mean * (1 + swing * Math.cos(((hour - busiestHour) * Math.PI) / 12))),
  );
}

/** Adds rules that the placement already obeys. */
function addRules(server: Server, index: number, sites: Site[], random: () => number): void {
  const region = REGIONS[index % REGIONS.length];
  let diskUsed = 0;
  sites.forEach((site, place) => {
    const diskGb = Math.max(1, (site.cost ?? 1) - 4);
    diskUsed += diskGb;
    site.uses = { diskGb };
    if (random() < 0.15) site.requires = { region };
    if (place < 2 && sites.length > 8) site.together = `customer-${index + 1}`;
    else if (place === 2) site.apart = [`replicas-${(index >> 1) + 1}`];
    else if (random() < 0.03) site.pinned = true;
  });
  server.labels = { region };
  server.limits = { diskGb: 50 * Math.ceil((diskUsed * (1.15 + 0.5 * random()) + 1) / 50) };
}

/**
 * A fleet like a real one: heavy-tailed loads that were once balanced and have drifted since, and
 * costs in minutes that grow with a site's size. The same options give the same fleet.
 */
export function generateFleet(options: GenerateOptions): Fleet {
  const { sites: siteCount, seed = 1, rules = false, hourly = false } = options;
  const serverCount = options.servers ?? Math.max(2, Math.round(siteCount / 50));
  const random = seededRandom(seed);
  const digits = Math.max(2, String(serverCount).length);
  const capacities = Array.from({ length: serverCount }, (_, server) =>
    rules && server % 4 === 3 ? 2 * CAPACITY : CAPACITY,
  );
  const servers = capacities.map((capacity, server): Server => ({
    name: `web-${String(server + 1).padStart(digits, '0')}`,
    capacity,
  }));

  const total = MEAN_UTILISATION * capacities.reduce((sum, capacity) => sum + capacity, 0);
  const weights = Float64Array.from({ length: siteCount }, () => logNormal(random, 1.5));
  const pastLoads = scaledTo(total, weights);
  const homes = placeEvenly(pastLoads, capacities);
  const growth = servers.map(() => logNormal(random, 0.15));
  const drifted = pastLoads.map(
    (load, site) => load * growth[homes[site]] * logNormal(random, 0.5),
  );

  const sitesByServer = servers.map((): Site[] => []);
  const sites = Array.from(scaledTo(total, drifted), (load, index): Site => {
    const site = {
      name: siteName(index),
      server: servers[homes[index]].name,
      load: hourly ? dailyProfile(load, random) : rounded(load),
      cost: 5 + Math.min(235, Math.round(2 * (1 + load) ** 0.4 * logNormal(random, 0.9))),
    };
    sitesByServer[homes[index]].push(site);
    return site;
  });
  if (rules) servers.forEach((server, at) => addRules(server, at, sitesByServer[at], random));
  return { servers, sites };
}
