import { lopsidedFleet } from './sample-fleets.js';

/** A fleet of its own with a proposed plan, which `admin` may approve. By default it has three moves. */
export async function proposed(
  admin,
  { file = lopsidedFleet(), request = { budget: 3 }, settings = {} } = {},
) {
  const fleet = await admin.createFleet(file, { allowSelfApproval: true, ...settings });
  const plan = await admin.plan(fleet, request);
  expect([plan.status, plan.statusReason]).toEqual(['proposed', null]);
  return {
    fleet,
    plan,
    moves: await admin.all(`${plan.path}/moves`),
    /** Posts to a path below the plan's, and gives the whole answer. */
    act: (action, body) => admin.call('POST', `${plan.path}/${action}`, body),
    status: async () => (await admin.get(plan.path)).status,
    edit: (path, change) => admin.ok(change ? 'PATCH' : 'DELETE', `${fleet}/${path}`, change),
  };
}

export async function approved(admin, options) {
  const scene = await proposed(admin, options);
  await admin.post(`${scene.plan.path}/approve`);
  return scene;
}

/** Matches the answer to a refused request. */
export const refusal = (detail, status = 409) => ({
  status,
  body: { detail: expect.stringMatching(detail) },
});
