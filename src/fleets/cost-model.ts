import { FLEET_LIMITS, type Site } from '../solver/contract/fleet.js';
import type { FleetSettings } from './fleet.schema.js';

/** The site's own cost, else the cost model's, else 1. */
export function effectiveCost(
  site: Pick<Site, 'cost' | 'uses'>,
  { costModel }: FleetSettings,
): number {
  if (site.cost !== undefined) return site.cost;
  if (!costModel) return 1;
  let cost = costModel.fixed;
  for (const [resource, amount] of Object.entries(site.uses ?? {})) {
    if (Object.hasOwn(costModel.rates, resource)) cost += costModel.rates[resource] * amount;
  }
  // Rounding drops the binary noise of the products, which people would otherwise see in plans.
  return Math.min(Number(cost.toPrecision(15)), FLEET_LIMITS.amount);
}
