import { api, saveAs, withId } from '../api/client';
import type { Plan } from '../api/types';
import { InstantAction } from '../ui/actions';
import { Fact, Facts, Panel, Stat, Stats } from '../ui/layout';
import { describeLoads } from '../ui/load-choice';
import { Time } from '../ui/time';
import {
  amount,
  counted,
  capitalised,
  listed,
  percent,
  percentAtLeast,
  percentAtMost,
  shortId,
  withUnit,
} from '../ui/words';
import { goalOf } from './sentences';

export function Figures({ plan }: { plan: Plan }) {
  const { peakBefore, peakAfter, lowerBound, gap = 0, cost = 0, coverage, request } = plan;
  if (peakBefore === undefined || peakAfter === undefined) return null;
  return (
    <Stats>
      <Stat label="Peak" note="On the busiest server">
        <span className="muted">{percent(peakBefore)} →</span> {percent(peakAfter)}
      </Stat>
      {/* With a target the plan is the cheapest, and its distance from the lowest peak is no fault. */}
      {lowerBound !== undefined && request.targetPeak === undefined && (
        <Stat
          label="Proven lower bound"
          note={gap === 0 ? 'This plan reaches it' : `A gap of at most ${percentAtMost(gap)}`}
        >
          {percentAtLeast(lowerBound)}
        </Stat>
      )}
      <Stat
        label="Cost"
        note={request.budget !== undefined && `Of a budget of ${amount(request.budget)}`}
      >
        {withUnit(cost, plan.costUnit)}
      </Stat>
      <Stat
        label="Moves"
        note={plan.moveCount > 0 && `In ${counted(plan.waves?.length ?? 0, 'wave')}`}
      >
        {amount(plan.moveCount)}
      </Stat>
      {coverage?.measuredSites === 0 && (
        <Stat label="Loads" note="No samples in the window">
          Declared
        </Stat>
      )}
      {coverage && coverage.measuredSites > 0 && (
        <Stat label="Data coverage" note={`Loads are the ${describeLoads(coverage)}`}>
          {percentAtLeast(coverage.fraction)}
        </Stat>
      )}
    </Stats>
  );
}

export function Outcome({ plan: { outcome } }: { plan: Plan }) {
  if (!outcome) return null;
  return (
    <Stats>
      <Stat
        label="Measured peak"
        note={
          <>
            <Time at={outcome.from} /> to <Time at={outcome.to} />
          </>
        }
      >
        {percent(outcome.measuredPeak)}
      </Stat>
      <Stat label="Predicted peak" note="When the plan was made">
        {percent(outcome.predictedPeak)}
      </Stat>
      <Stat label="Without these moves" note="The same samples, on the old servers">
        {percent(outcome.oldPlacementPeak)}
      </Stat>
      <Stat label="Window measured" note={`For the ${describeLoads(outcome)}`}>
        {percentAtLeast(outcome.fraction)}
      </Stat>
    </Stats>
  );
}

export function Bottleneck({ plan: { bottleneck } }: { plan: Plan }) {
  if (!bottleneck) return null;
  return (
    <Panel title="What holds the peak up">
      <p className="padded">{bottleneck.message}</p>
    </Panel>
  );
}

export function Request({ plan }: { plan: Plan }) {
  const { id, request, coverage, algorithm, solveSeconds = 0 } = plan;
  const { scaleLoads = 1, drainServers = [], addServers = [] } = request;
  const download = () =>
    saveAs(
      `snapshot-${shortId(id)}.json`,
      api.GET('/v1/plans/{id}/snapshot', { ...withId(id), parseAs: 'blob' }),
    );
  return (
    <Panel
      title="Request"
      actions={
        coverage && (
          <span className="row-actions">
            <InstantAction label="Download snapshot" run={download} />
          </span>
        )
      }
    >
      <Facts>
        <Fact label="Goal">
          {plan.rollbackOf
            ? 'Undo the completed moves'
            : capitalised(goalOf(request, plan.costUnit))}
        </Fact>
        <Fact label="Schedule">{plan.schedule}</Fact>
        <Fact label="If loads were">{scaleLoads !== 1 && `${percent(scaleLoads)} of today’s`}</Fact>
        <Fact label="If drained">{listed(drainServers)}</Fact>
        <Fact label="If added">{listed(addServers.map(({ name }) => name))}</Fact>
        <Fact label="Last sample">
          {coverage?.latestSampleAt && <Time at={coverage.latestSampleAt} />}
        </Fact>
        <Fact label="Per wave">
          {request.maxConcurrentMoves &&
            `Up to ${counted(request.maxConcurrentMoves, 'move')}, ${String(request.maxConcurrentPerServer)} per server`}
        </Fact>
        <Fact label="Solved">
          {algorithm &&
            `By ${algorithm} in ${Math.max(0.01, solveSeconds).toFixed(2)} s${plan.timeLimitHit ? ', stopped by the time limit' : ''}`}
        </Fact>
      </Facts>
    </Panel>
  );
}
