import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { generateFleet } from '../../dist/solver/index.js';

const GENERATED = {
  'generated-200': { sites: 200, servers: 8 },
  'generated-2000': { sites: 2_000 },
  'generated-5000': { sites: 5_000 },
  'generated-rules': { sites: 1_000, rules: true },
  'generated-hourly': { sites: 500, hourly: true },
};

const scratch = mkdtempSync(join(tmpdir(), 'evenkeel-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export function saveFleet(name, fleet) {
  const file = join(scratch, `${name}.json`);
  writeFileSync(file, JSON.stringify(fleet));
  return file;
}

/** The rows of a CSV file with a header, or none if there is no such file. */
export function readRows(file) {
  return existsSync(file) ? parse(readFileSync(file), { columns: true }) : [];
}

function described(name, file) {
  const { servers, sites } = JSON.parse(readFileSync(file, 'utf8').replace(/^\ufeff/, ''));
  const totalCost = sites.reduce((sum, { cost = 1 }) => sum + cost, 0);
  return { name, file, siteCount: sites.length, serverCount: servers.length, totalCost };
}

/** The fleet files in `folder` or its fleets/, or generated ones if there is no folder. */
export function fleetsOf({ folder, only }) {
  if (!folder) {
    return Object.entries(GENERATED)
      .filter(([name]) => name.includes(only))
      .map(([name, options]) => described(name, saveFleet(name, generateFleet(options))));
  }
  const inner = join(folder, 'fleets');
  const fleetFolder = existsSync(inner) ? inner : folder;
  return readdirSync(fleetFolder)
    .filter((file) => file.endsWith('.json') && file.includes(only))
    .map((file) => described(file.slice(0, -'.json'.length), join(fleetFolder, file)));
}
