import './plan.css';
import { useDidUpdate } from '@mantine/hooks';
import { useQuery, useQueryClient } from '@tanstack/react-query';
import { Link, useParams } from 'react-router';
import { api } from '../api/client';
import { planQuery, useList } from '../api/queries';
import type { Plan } from '../api/types';
import { EventList } from '../history/event-list';
import { useVisit } from '../shell/current-fleet';
import { Panel, useTitle } from '../ui/layout';
import { fleetPath, planPath } from '../ui/links';
import { Loaded } from '../ui/states';
import { Status, Warnings } from '../ui/status';
import { Time } from '../ui/time';
import { actorName, shortId } from '../ui/words';
import { BeforeAndAfter } from './before-and-after';
import { Bottleneck, Figures, Outcome, Request } from './figures';
import { Moves } from './moves';
import { NextStep } from './next-step';
import { headline, proof } from './sentences';
import { isActive, refreshInterval, revisionOf } from './stages';

function Heading({ plan }: { plan: Plan }) {
  return (
    <header className="plan-heading">
      <div className="row muted">
        <Link to={fleetPath(plan.fleet, '/plans')}>Plans of {plan.fleet}</Link>
        <span aria-hidden>/</span>
        <span title={plan.id}>{shortId(plan.id)}</span>
        <Status of={plan.status} />
        {plan.whatIf && <Status of="what-if" />}
        {plan.rollbackOf && (
          <span>
            Rollback of <Link to={planPath(plan.rollbackOf)}>{shortId(plan.rollbackOf)}</Link>
          </span>
        )}
        <span className="plan-origin">
          Requested by {actorName(plan.requestedBy)}, <Time at={plan.createdAt} />
        </span>
      </div>
      <h1 aria-live="polite">{headline(plan)}</h1>
      {proof(plan) && <p className="plan-proof">{proof(plan)}</p>}
      {plan.request.comment && <blockquote className="comment">{plan.request.comment}</blockquote>}
    </header>
  );
}

/** Past this, the records of moves would push the plan's own events pages away. */
const MOST_MOVES_ON_TIMELINE = 40;

function Timeline({ plan: { id, moveCount } }: { plan: Plan }) {
  const type = moveCount > MOST_MOVES_ON_TIMELINE ? 'plan' : undefined;
  const events = useList(['plan', id, 'events', type], (cursor) =>
    api.GET('/v1/plans/{id}/events', { params: { path: { id }, query: { type, cursor } } }),
  );
  return (
    <Panel title="Timeline" hint={type && 'The audit log also has each move’s records.'}>
      <EventList list={events} />
    </Panel>
  );
}

function Review({ plan }: { plan: Plan }) {
  useTitle(`Plan ${shortId(plan.id)}`);
  useVisit(plan.fleet);
  // Only the plan itself is polled. Its moves and events are read again when it has changed.
  const queries = useQueryClient();
  useDidUpdate(() => {
    void queries.invalidateQueries({ queryKey: ['plan', plan.id] });
  }, [revisionOf(plan)]);

  const servers = <BeforeAndAfter key="servers" plan={plan} />;
  const moves = plan.moveCount > 0 && <Moves key="moves" plan={plan} />;
  const movesFirst = isActive(plan) || plan.status === 'halted';
  return (
    <>
      <Heading plan={plan} />
      <NextStep plan={plan} />
      <Outcome plan={plan} />
      <Figures plan={plan} />
      <Warnings of={plan.warnings} />
      <div className="plan-columns">
        {plan.servers && (
          <div className="stack">{movesFirst ? [moves, servers] : [servers, moves]}</div>
        )}
        <div className="stack">
          <Bottleneck plan={plan} />
          <Request plan={plan} />
          <Timeline plan={plan} />
        </div>
      </div>
    </>
  );
}

export function PlanPage() {
  const { id = '' } = useParams();
  const plan = useQuery({
    ...planQuery(id),
    refetchInterval: ({ state }) => state.data && refreshInterval(state.data),
  });
  return <Loaded query={plan}>{(data) => <Review key={data.id} plan={data} />}</Loaded>;
}
