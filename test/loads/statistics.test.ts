import { coveredTime, loadOf } from '../../src/loads/statistics.js';
import { HOUR } from './support.js';

test.each([
  ['a lone sample stands for an hour', [5], 1],
  ['daily samples stand for their days', [0, 24, 48], 72],
  ['a gap stands for nothing', [0, 1, 2, 10, 11], 5],
  ['a late sample leaves no gap', [0, 1, 2.25, 3, 4], 5],
  ['no sample stands for more than a day', [0, 168], 48],
])('%s', (_, hours, covered) => {
  expect(coveredTime(Float64Array.from(hours, (hour) => hour * HOUR))).toBe(covered * HOUR);
});

test('percentiles run from the lowest sample to the highest, and pass over one spike', () => {
  const load = Float64Array.from({ length: 101 }, (_, index) =>
    index === 7 ? 1_000 : 100 - index,
  );
  const samples = { at: load.map((_, index) => index * HOUR), load };
  expect(['p0', 'p50', 'p95', 'p100'].map((statistic) => loadOf(samples, statistic))).toEqual([
    0, 50, 96, 1_000,
  ]);
});
