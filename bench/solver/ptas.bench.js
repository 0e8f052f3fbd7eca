import { seededRandom } from '../../dist/solver/fleet/generate.js';
import { plan, UnsupportedError } from '../../dist/solver/index.js';
import { percent, seconds, startTable } from '../table.js';

export const title = 'The reach of `ptas`';

const FLEETS_PER_ROW = 40;
const ROWS = [
  { sites: 20, servers: 4, epsilon: 0.25 },
  { sites: 20, servers: 4, epsilon: 0.1 },
  { sites: 30, servers: 5, epsilon: 0.25 },
  { sites: 40, servers: 6, epsilon: 0.25 },
];

/** Sites of similar weight are the hard case: all are large, and few share a size class. */
function randomCase({ sites: siteCount, servers: serverCount }, random) {
  const servers = Array.from({ length: serverCount }, (_, index) => ({ name: `s${index}` }));
  const sites = Array.from({ length: siteCount }, (_, index) => ({
    name: `w${index}`,
    server: servers[Math.floor(random() ** 2 * serverCount)].name,
    load: 20 + 80 * random(),
    cost: 1 + Math.floor(20 * random()),
  }));
  return { fleet: { servers, sites }, budget: Math.round(5 * siteCount * random()) };
}

export async function run() {
  const printRow = startTable(['Fleets', 'ε', 'Planned', 'Widest gap', 'Longest'], 20);
  for (const row of ROWS) {
    const random = seededRandom(1);
    const gaps = [];
    let longest = 0;
    for (let turn = 0; turn < FLEETS_PER_ROW; turn++) {
      const { fleet, budget } = randomCase(row, random);
      const started = performance.now();
      try {
        gaps.push((await plan(fleet, { algorithm: 'ptas', budget, epsilon: row.epsilon })).gap);
      } catch (error) {
        if (!(error instanceof UnsupportedError)) throw error;
      }
      longest = Math.max(longest, (performance.now() - started) / 1_000);
    }
    printRow([
      `${row.sites} sites, ${row.servers} servers`,
      row.epsilon,
      `${gaps.length} of ${FLEETS_PER_ROW}`,
      gaps.length > 0 ? percent(Math.max(...gaps)) : '',
      seconds(longest),
    ]);
  }
}
