import { generateFleet, peakOf } from '../../src/solver/index.js';
import { describeOnBothQueues, useStack } from '../support/stack.js';

describeOnBothQueues('the main job', (queue) => {
  const stack = useStack({ queue });

  test('import, plan, approve, complete and roll back end with the starting placement', async () => {
    const { admin } = stack;
    const [operator, approver] = [
      await admin.createUser('operator'),
      await admin.createUser('approver'),
    ];
    const file = generateFleet({ sites: 300, seed: 7 });
    const fleet = await admin.createFleet();
    await operator.post(`${fleet}/import`, file);
    const start = await admin.placement(fleet);
    expect(start).toEqual(Object.fromEntries(file.sites.map((site) => [site.name, site.server])));

    const accepted = await operator.call('POST', `${fleet}/plans`, { budget: 300 });
    expect(accepted.status).toBe(202);
    const plan = await operator.solved(accepted.body.id);
    expect(plan).toMatchObject({
      status: 'proposed',
      algorithm: 'auto',
      requestedBy: operator.name,
    });
    expect(plan.cost).toBeLessThanOrEqual(300);
    expect(plan.peakAfter).toBeLessThan(plan.peakBefore);
    expect(plan.lowerBound).toBeLessThanOrEqual(plan.peakAfter);
    expect(peakOf(await admin.get(`${plan.path}/snapshot`))).toBeCloseTo(plan.peakBefore, 9);

    expect((await approver.post(`${plan.path}/approve`, { comment: 'Go' })).status).toBe(
      'approved',
    );
    expect((await operator.post(`${plan.path}/complete`)).status).toBe('completed');
    expect(peakOf(await admin.get(`${fleet}/export`))).toBeCloseTo(plan.peakAfter, 9);

    const rollback = await operator.post(`${plan.path}/rollback`, { reason: 'Customers called' });
    expect(rollback).toMatchObject({
      status: 'proposed',
      rollbackOf: plan.id,
      moveCount: plan.moveCount,
    });
    await approver.post(`/v1/plans/${rollback.id}/approve`);
    await operator.post(`/v1/plans/${rollback.id}/complete`);

    expect(await admin.placement(fleet)).toEqual(start);
    expect((await admin.get(plan.path)).status).toBe('rolled_back');
    const events = await admin.all(`${plan.path}/events?type=plan`);
    expect(events.map(({ type, actor }) => `${type} by ${actor}`)).toEqual([
      `plan.queued by ${operator.name}`,
      'plan.solving by evenkeel:system',
      'plan.proposed by evenkeel:system',
      `plan.approved by ${approver.name}`,
      `plan.running by ${operator.name}`,
      `plan.completed by ${operator.name}`,
      `plan.rollback_requested by ${operator.name}`,
      `plan.rolled_back by ${operator.name}`,
    ]);
  });
});
