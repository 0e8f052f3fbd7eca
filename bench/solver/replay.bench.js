import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { startTable } from '../table.js';

export const title = 'Nightly rebalancing on the Bitbrains trace';

const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const BUDGETS = [54, 107, 429];
const FLAGS = [
  ['--cron', '0 0 * * *'],
  ['--window', '1d,3d,7d'],
  ['--statistic', 'latest,mean,p95,p99,max,profile'],
  ['--effort', '0.1'],
].flat();

const percent = (fraction) => `${(100 * fraction).toFixed(1)}%`;
const sumOf = (items, field) => items.reduce((sum, item) => sum + item[field], 0);
const meanOf = (items, field) => sumOf(items, field) / items.length;

export function run({ folder = '' }) {
  const fleet = join(folder, 'fleets', 'bitbrains.json');
  const trace = join(folder, 'traces', 'bitbrains-cpu-mhz.csv');
  if (!existsSync(fleet) || !existsSync(trace)) {
    return console.log('Skipped: it needs a folder with the Bitbrains fleet and trace.');
  }
  // The trace numbers its machines, and the fleet calls them vm-1, vm-2 and so on.
  const input = readFileSync(trace, 'utf8').replace(/^\d/gm, 'vm-$&');
  const replays = BUDGETS.map((budget) => {
    const args = [CLI, 'replay', fleet, '--loads', '-', '--budget', budget, ...FLAGS, '--json'];
    return JSON.parse(execFileSync(process.execPath, args, { input, maxBuffer: Infinity }));
  });

  const printRow = startTable([
    'Window, statistic',
    ...BUDGETS.map((budget) => `Budget ${budget}`),
    ...['Mean', 'Busiest hour', 'Worse nights', 'Moves', 'Cost'],
  ]);
  const { doingNothing, trials } = replays[0];
  const untouched = [...BUDGETS, 'mean'].map(() => percent(doingNothing.peak));
  printRow(['doing nothing', ...untouched, percent(doingNothing.hourlyPeak), '', 0, 0]);
  const rows = trials
    .map((_, index) => replays.map((replay) => replay.trials[index]))
    // The latest sample is the same in every window.
    .filter(([{ statistic, window }]) => statistic !== 'latest' || window === '1d')
    .sort((a, b) => meanOf(a, 'peak') - meanOf(b, 'peak'));
  for (const row of rows) {
    printRow([
      `${row[0].window} ${row[0].statistic}`,
      ...row.map(({ peak }) => percent(peak)),
      percent(meanOf(row, 'peak')),
      percent(meanOf(row, 'hourlyPeak')),
      `${sumOf(row, 'worseNights')} of ${row.length * row[0].nights.length}`,
      Math.round(meanOf(row, 'moveCount')),
      Math.round(meanOf(row, 'cost')),
    ]);
  }
}
