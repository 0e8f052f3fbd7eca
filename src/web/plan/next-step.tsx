import { Progress } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { api, dataOf, withId } from '../api/client';
import { PLAN_CHECK } from '../api/queries';
import type { Plan, PlanStatus } from '../api/types';
import { useRoleRefusal } from '../shell/session';
import { Action } from '../ui/actions';
import { planPath } from '../ui/links';
import { Failure } from '../ui/states';
import { Notice, Sentences, toneOf, type Tone } from '../ui/status';
import { Time } from '../ui/time';
import { amount, counted, labelOf, listed } from '../ui/words';
import {
  Approve,
  Cancel,
  CompleteAll,
  PlanAgain,
  Reject,
  RollBack,
  useApprovalRefusal,
} from './decisions';
import { verdictOf } from './sentences';
import { isActive, isOpen, isUnsolved } from './stages';

interface Props {
  plan: Plan;
}

interface StepProps {
  tone: Tone;
  title: ReactNode;
  actions: ReactNode;
  children?: ReactNode;
}

function Step({ tone, title, actions, children }: StepProps) {
  return (
    <section className="next-step" aria-label="Next step">
      <Notice tone={tone} action={<span className="step-actions row">{actions}</span>}>
        <strong>{title}</strong>
        {children}
      </Notice>
    </section>
  );
}

/** Whether the remaining moves still suit the fleet as it is now. */
function useCheck(plan: Plan) {
  const { id, whatIf } = plan;
  return useQuery({
    queryKey: [PLAN_CHECK, id],
    queryFn: () => dataOf(api.GET('/v1/plans/{id}/check', withId(id))),
    enabled: isOpen(plan) && !whatIf,
    refetchInterval: 60_000,
  });
}

interface CheckedProps extends Props {
  checking: ReturnType<typeof useCheck>;
}

function Solving({ plan }: Props) {
  const title =
    plan.status === 'queued' ? 'Queued' : `Solving: ${Math.floor(100 * plan.progress)}% done`;
  return (
    <Step tone="active" title={title} actions={<Cancel plan={plan} />}>
      <Progress
        aria-label="Solving"
        size="sm"
        value={100 * plan.progress}
        transitionDuration={400}
      />
    </Step>
  );
}

function WhatIf({ plan }: Props) {
  const actions = (
    <>
      <Cancel plan={plan} />
      <PlanAgain plan={plan} />
    </>
  );
  return (
    <Step tone="neutral" title="A what-if plan cannot be approved" actions={actions}>
      <p className="muted">To act on it, change the fleet to match and plan again.</p>
    </Step>
  );
}

function Proposed({ plan, checking: { data: check, error, refetch } }: CheckedProps) {
  const ownRefusal = useApprovalRefusal(plan);
  const refusal = useRoleRefusal('approver') ?? ownRefusal;
  const approvers = plan.approvals.map(({ approver }) => approver);
  const missing = Math.max(1, plan.requiredApprovals - approvers.length);
  const isStale = check?.applies === false;
  const verdict: Pick<StepProps, 'tone' | 'title'> = isStale
    ? { tone: 'warning', title: 'This plan no longer applies' }
    : check
      ? { tone: 'good', title: 'Still applies to the fleet as it is now' }
      : { tone: 'neutral', title: 'Checking against the fleet as it is now…' };
  const actions = (
    <>
      <Cancel plan={plan} />
      <Reject plan={plan} />
      {isStale && <PlanAgain plan={plan} />}
      <Approve plan={plan} refusal={isStale ? 'This plan no longer applies.' : refusal} />
    </>
  );
  return (
    <Step {...verdict} actions={actions}>
      {isStale ? (
        <Sentences of={check.reasons} />
      ) : (
        <p className="muted">
          {approvers.length > 0 && `Approved by ${listed(approvers)}. `}
          Needs {counted(missing, approvers.length > 0 ? 'more approval' : 'approval')}. {refusal}
        </p>
      )}
      <Failure error={error} retry={refetch} />
    </Step>
  );
}

function UnderWay({ plan, checking: { data: check } }: CheckedProps) {
  const { completed, running, failed } = plan.moveCounts;
  const title = [
    `${amount(completed)} of ${counted(plan.moveCount, 'move')} done`,
    running > 0 && `${amount(running)} running`,
    failed > 0 && `${amount(failed)} failed`,
  ];
  const actions = (
    <>
      <Cancel plan={plan} />
      <CompleteAll plan={plan} />
    </>
  );
  return (
    <Step
      tone={failed > 0 || check?.applies === false ? 'warning' : 'active'}
      title={title.filter(Boolean).join(', ')}
      actions={actions}
    >
      <Progress aria-label="Moves done" size="sm" value={(100 * completed) / plan.moveCount} />
      {check?.applies === false ? (
        <Sentences of={check.reasons} />
      ) : (
        <p className="muted">
          Tick the moves off below, or let your own script do them with <code>evenkeel run</code>.
        </p>
      )}
    </Step>
  );
}

const ENDINGS: Partial<Record<PlanStatus, string>> = {
  no_change: 'There is nothing to approve',
  stale: 'The fleet changed before this plan was approved',
  superseded: 'A newer plan replaced this one',
};

function Ended({ plan }: Props) {
  const { status, completedAt, moveCounts, moveCount } = plan;
  const wasRun = status === 'completed' || status === 'halted';
  const rollback = plan.rollbacks.find((one) => isOpen(one) || one.status === 'completed');
  const actions = (
    <>
      {rollback && <Action label="Open the rollback" to={planPath(rollback.id)} />}
      {wasRun && !rollback && <RollBack plan={plan} />}
      {status !== 'completed' && <PlanAgain plan={plan} />}
    </>
  );
  const title = (
    <>
      {ENDINGS[status] ?? labelOf(status)}
      {status === 'halted' &&
        ` after ${amount(moveCounts.completed)} of ${counted(moveCount, 'move')}`}
      {status === 'completed' && completedAt && (
        <>
          {' '}
          on <Time at={completedAt} />
        </>
      )}
    </>
  );
  return (
    <Step tone={toneOf(status)} title={title} actions={actions}>
      {plan.statusReason && <p className="written">{plan.statusReason}</p>}
      {status === 'completed' && plan.outcome && <p>{verdictOf(plan.outcome)}</p>}
      {status === 'completed' && !plan.outcome && (
        <p className="muted">
          The measured peak appears here once enough new samples have arrived.
        </p>
      )}
    </Step>
  );
}

/** Where the plan stands, and what can be done about it. */
export function NextStep({ plan }: Props) {
  const checking = useCheck(plan);
  if (isUnsolved(plan)) return <Solving plan={plan} />;
  if (isActive(plan)) return <UnderWay plan={plan} checking={checking} />;
  if (plan.status !== 'proposed') return <Ended plan={plan} />;
  return plan.whatIf ? <WhatIf plan={plan} /> : <Proposed plan={plan} checking={checking} />;
}
