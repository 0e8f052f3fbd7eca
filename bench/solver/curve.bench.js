import { count, percent, seconds, startTable } from '../table.js';
import { fleetsOf } from './inputs.js';
import { measure } from './measure.js';

export const title = 'The budget curve';

export async function run(options) {
  const printRow = startTable([
    'Fleet',
    'Sites',
    'Points',
    'Knee',
    'Last budget',
    'Widest gap',
    'Time',
  ]);
  for (const { name, file, siteCount } of fleetsOf(options)) {
    const { points, solveSeconds } = await measure(file, {}, 'curve');
    if (!points) continue;
    const gaps = points.map(({ peakAfter, lowerBound }) => peakAfter / lowerBound - 1);
    printRow([
      name,
      count(siteCount),
      points.length,
      points.find(({ knee }) => knee).budget,
      points.at(-1).budget,
      percent(Math.max(...gaps)),
      seconds(solveSeconds),
    ]);
  }
}
