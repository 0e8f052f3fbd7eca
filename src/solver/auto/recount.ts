import { costOf, moveCountOf, serverLoads } from '../model/measure.js';
import { largestOf } from '../support/sums.js';
import { Layout } from './layout.js';

/** Throws unless a figure that was kept up incrementally equals its recount, but for rounding. */
export function assertSame(what: string, kept: number, recounted: number, scale = 1): void {
  if (kept === recounted || Math.abs(kept - recounted) <= 1e-9 * (scale + recounted)) return;
  throw new Error(`The search has ${kept} for ${what}, but a recount gives ${recounted}.`);
}

/** Checks a layout whose units are all placed against its placement alone. */
export function recountLayout(layout: Layout): void {
  const { problem, placement, task } = layout;
  const heaviest = largestOf(task.size);
  serverLoads(problem, placement).forEach((load, cell) => {
    assertSame(`the load in cell ${cell}`, layout.loads[cell], load, heaviest);
  });
  assertSame('the cost', layout.cost, costOf(problem, placement), largestOf(problem.cost));
  assertSame('the moves', layout.moves, moveCountOf(problem, placement));

  const fresh = new Layout({ ...task, work: task.work.uncounted() });
  fresh.reset(placement);
  assertSame('the moved load', layout.movedLoad, fresh.movedLoad, heaviest);
  assertSame('the moved units', layout.moved.size, fresh.moved.size);
  fresh.spare.forEach((spare, cell) => {
    assertSame(`the spare in cell ${cell}`, layout.spare[cell], spare, problem.limits.used[cell]);
  });
  layout.residents.forEach((units, server) => {
    const here = new Set(units.filter((unit) => placement[unit] === server));
    assertSame(`the units on server ${server}`, units.length, fresh.residents[server].length);
    assertSame(`the distinct units on server ${server}`, here.size, units.length);
  });
  for (const [place, count] of layout.arrivals) {
    assertSame(`the arrivals in place ${place}`, count, fresh.arrivals.get(place) ?? 0);
  }
}
