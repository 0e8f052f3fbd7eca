import { loadDemo } from '../service/demo.js';
import type { Service } from '../service/service.js';

const percent = (utilisation = 0) => `${(utilisation * 100).toFixed(1)}%`;

export async function showDemo({ app, url = '', adminToken }: Service): Promise<void> {
  const plan = await loadDemo(app);
  if (!plan) return;
  if (plan.status !== 'proposed') {
    console.log(`\nThe demo's plan is ${plan.status}. ${plan.statusReason ?? ''}`);
    return;
  }
  console.log(`
The fleet "${plan.fleet}" is loaded, and has its first plan:

  Moving ${plan.moveCount} sites at a cost of ${plan.cost ?? 0} lowers the peak from ${percent(plan.peakBefore)} to ${percent(plan.peakAfter)}.
  No plan within a budget of ${plan.request.budget ?? 0} gets below ${percent(plan.lowerBound)}.

Review it at ${url}/plans/${plan.id}, or approve it from another terminal:

  curl -X POST -H "Authorization: Bearer ${adminToken ?? '$EVENKEEL_ADMIN_TOKEN'}" \\
    ${url}/v1/plans/${plan.id}/approve
`);
}
