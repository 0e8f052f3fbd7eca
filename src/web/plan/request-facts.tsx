import { api, saveAs, withId } from '../api/client';
import type { Plan } from '../api/types';
import { InstantAction } from '../ui/actions';
import { Fact, Facts, Panel } from '../ui/layout';
import { Time } from '../ui/time';
import { capitalised, shortId } from '../ui/words';
import { goalOf, suppositionsOf, waveLimitsOf } from './sentences';

function solveOf({ algorithm, solveSeconds = 0, timeLimitHit }: Plan): string | undefined {
  const seconds = Math.max(0.01, solveSeconds).toFixed(2);
  const ending = timeLimitHit ? ', stopped by the time limit' : '';
  return algorithm && `By ${algorithm} in ${seconds} s${ending}`;
}

export function RequestFacts({ plan }: { plan: Plan }) {
  const { id, request, coverage } = plan;
  const goal = plan.rollbackOf ? 'undo the completed moves' : goalOf(request, plan.costUnit);
  const download = () =>
    saveAs(
      `snapshot-${shortId(id)}.json`,
      api.GET('/v1/plans/{id}/snapshot', { ...withId(id), parseAs: 'blob' }),
    );
  const snapshot = coverage && (
    <span className="row-actions">
      <InstantAction label="Download snapshot" run={download} />
    </span>
  );
  return (
    <Panel title="Request" actions={snapshot}>
      <Facts>
        <Fact label="Goal">{capitalised(goal)}</Fact>
        <Fact label="Schedule">{plan.schedule}</Fact>
        <Fact label="What if">{suppositionsOf(request)}</Fact>
        <Fact label="Last sample">
          {coverage?.latestSampleAt && <Time at={coverage.latestSampleAt} />}
        </Fact>
        <Fact label="Per wave">{waveLimitsOf(request)}</Fact>
        <Fact label="Solved">{solveOf(plan)}</Fact>
      </Facts>
    </Panel>
  );
}
