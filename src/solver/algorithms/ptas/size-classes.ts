import type { Problem } from '../../model/problem.js';
import { ascendingOrder } from '../../support/order.js';

/** Large sites whose loads differ by a factor of at most 1 + δ, and which count as equal. */
export interface SizeClass {
  /** The least load among them. */
  load: number;
  sites: number[];
}

/** The classes of the sites above `smallLimit`, the heaviest class first. */
export function sizeClasses({ load }: Problem, smallLimit: number, delta: number): SizeClass[] {
  const classes: SizeClass[] = [];
  for (const site of ascendingOrder(load)) {
    if (load[site] <= smallLimit) continue;
    const last = classes.at(-1);
    if (last && load[site] <= (1 + delta) * last.load) last.sites.push(site);
    else classes.push({ load: load[site], sites: [site] });
  }
  return classes.reverse();
}

/** How many different counts of large sites the table tells apart, for each server. */
export function countVectors(classes: readonly SizeClass[]): number {
  return classes.reduce((product, { sites }) => product * (sites.length + 1), 1);
}
