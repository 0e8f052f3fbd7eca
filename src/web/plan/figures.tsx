import type { Plan } from '../api/types';
import { Stat, Stats } from '../ui/layout';
import { describeLoads } from '../ui/load-choice';
import { amount, counted, percent, percentAtLeast, percentAtMost, withUnit } from '../ui/words';

function LowerBound({ plan: { lowerBound, gap = 0, request } }: { plan: Plan }) {
  // With a target the plan is the cheapest, and its distance from the lowest peak is no fault.
  if (lowerBound === undefined || request.targetPeak !== undefined) return null;
  const isReached = gap === 0;
  return (
    <Stat
      label="Proven lower bound"
      note={isReached ? 'This plan reaches it' : `A gap of at most ${percentAtMost(gap)}`}
    >
      {(isReached ? percent : percentAtLeast)(lowerBound)}
    </Stat>
  );
}

function Coverage({ plan: { coverage } }: { plan: Plan }) {
  if (!coverage) return null;
  return coverage.measuredSites === 0 ? (
    <Stat label="Loads" note="No samples in the window">
      Declared
    </Stat>
  ) : (
    <Stat label="Data coverage" note={describeLoads(coverage)}>
      {percentAtLeast(coverage.fraction)}
    </Stat>
  );
}

export function Figures({ plan }: { plan: Plan }) {
  const { peakBefore, peakAfter, cost = 0, request, moveCount, waves = [] } = plan;
  if (peakBefore === undefined || peakAfter === undefined) return null;
  return (
    <Stats>
      <Stat label="Peak" note="On the busiest server">
        <span className="muted">{percent(peakBefore)} →</span> {percent(peakAfter)}
      </Stat>
      <LowerBound plan={plan} />
      <Stat
        label="Cost"
        note={request.budget !== undefined && `Of a budget of ${amount(request.budget)}`}
      >
        {withUnit(cost, plan.costUnit)}
      </Stat>
      <Stat label="Moves" note={moveCount > 0 && `In ${counted(waves.length, 'wave')}`}>
        {amount(moveCount)}
      </Stat>
      <Coverage plan={plan} />
    </Stats>
  );
}
