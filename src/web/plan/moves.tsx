import { VisuallyHidden } from '@mantine/core';
import { IconDownload } from '@tabler/icons-react';
import { useState } from 'react';
import { api, saveAs } from '../api/client';
import { useList } from '../api/queries';
import type { Move, Plan } from '../api/types';
import { FormAction, InstantAction } from '../ui/actions';
import { CommentField, Select } from '../ui/form';
import { Panel } from '../ui/layout';
import { Empty } from '../ui/states';
import { Status } from '../ui/status';
import { Paged } from '../ui/table';
import { Time } from '../ui/time';
import { amount, counted, labelOf, percent, shortId, withUnit } from '../ui/words';
import { isActive } from './stages';

const STATUSES = ['pending', 'running', 'failed', 'completed'] as const satisfies Move['status'][];

interface MoveProps {
  plan: Plan;
  move: Move;
}

function MoveActions({ plan, move: { number, site, status, attempts } }: MoveProps) {
  // A halted plan begins nothing, but must learn how its running moves ended.
  if (status === 'completed' || !(isActive(plan) || status === 'running')) return null;
  const params = { path: { id: plan.id, number } };
  const shared = { needs: 'operator', subject: site } as const;
  // Naming the attempt keeps a page that is out of date from repeating or ending someone else's.
  const next = { attempt: attempts + 1 };
  const current = status === 'running' ? { attempt: attempts } : {};
  return (
    <span className="move-actions">
      {status !== 'running' && (
        <InstantAction
          {...shared}
          label={status === 'failed' ? 'Retry' : 'Start'}
          run={() => api.POST('/v1/plans/{id}/moves/{number}/start', { params, body: next })}
        />
      )}
      {status === 'running' && (
        <FormAction
          {...shared}
          label="Mark failed"
          title={`Record that ${site} did not move`}
          confirm="Record as failed"
          danger
          run={(fields) =>
            api.POST('/v1/plans/{id}/moves/{number}/fail', {
              params,
              body: { ...current, comment: fields.text('comment') },
            })
          }
        >
          <CommentField label="What went wrong" />
        </FormAction>
      )}
      {status !== 'failed' && (
        <InstantAction
          {...shared}
          label="Mark done"
          run={() => api.POST('/v1/plans/{id}/moves/{number}/complete', { params, body: current })}
        />
      )}
    </span>
  );
}

function MoveItem({ plan, move }: MoveProps) {
  const recordedAt = move.finishedAt ?? move.startedAt;
  return (
    <li className="move">
      <span className="move-number">{move.number}</span>
      <p className="move-site">
        <strong>{move.site}</strong> {move.status !== 'pending' && <Status of={move.status} />}
      </p>
      <span className="move-route">
        {move.from} <span aria-hidden>→</span>
        <VisuallyHidden>to</VisuallyHidden> {move.to}
      </span>
      <span className="move-cost">{withUnit(move.cost, plan.costUnit)}</span>
      <div className="move-notes muted small">
        <p>{move.reason}</p>
        {recordedAt && (
          <p>
            {move.recordedBy}
            {move.runner && ` with ${move.runner}`}, <Time at={recordedAt} />
            {move.attempts > 1 && `, attempt ${move.attempts}`}
            {move.comment && `: ${move.comment}`}
          </p>
        )}
        {move.output && (
          <details>
            <summary>Output</summary>
            <pre>{move.output}</pre>
          </details>
        )}
      </div>
      <MoveActions plan={plan} move={move} />
    </li>
  );
}

function Waves({ plan, moves }: { plan: Plan; moves: Move[] }) {
  const shown = new Set(moves.map((move) => move.wave));
  return plan.waves
    ?.filter(({ number }) => shown.has(number))
    .map(({ number, moveCount, cost, peakAfter }) => (
      <div key={number} className="wave">
        <header>
          <h3>Wave {number}</h3>
          <span className="muted">
            {counted(moveCount, 'move')} · {plan.costUnit ? '' : 'cost '}
            {withUnit(cost, plan.costUnit)}
          </span>
          <span>
            <span className="muted">Peak after it</span> <strong>{percent(peakAfter)}</strong>
          </span>
        </header>
        <ol>
          {moves
            .filter((move) => move.wave === number)
            .map((move) => (
              <MoveItem key={move.number} plan={plan} move={move} />
            ))}
        </ol>
      </div>
    ));
}

function Runbook({ id, format }: { id: string; format: 'markdown' | 'csv' }) {
  const params = { path: { id }, query: { format } };
  const name = `runbook-${shortId(id)}.${format === 'csv' ? 'csv' : 'md'}`;
  return (
    <InstantAction
      label={format === 'csv' ? 'CSV' : 'Runbook'}
      leftSection={<IconDownload size={14} aria-hidden />}
      run={() => saveAs(name, api.GET('/v1/plans/{id}/runbook', { params, parseAs: 'blob' }))}
    />
  );
}

export function Moves({ plan }: { plan: Plan }) {
  const { id, moveCounts } = plan;
  const [status, setStatus] = useState<Move['status']>();
  const moves = useList(['plan', id, 'moves', status], (cursor) =>
    api.GET('/v1/plans/{id}/moves', {
      params: { path: { id }, query: { status, cursor, limit: 50 } },
    }),
  );
  const filters = STATUSES.map(
    (one) => [one, `${labelOf(one)} (${amount(moveCounts[one])})`] as const,
  );
  return (
    <Panel
      title="Moves"
      hint="The moves of one wave may run at the same time."
      actions={
        <>
          {moveCounts.pending < plan.moveCount && (
            <Select
              aria-label="Moves to show"
              options={{ '': 'All moves', ...Object.fromEntries(filters) }}
              onChange={({ target }) => setStatus(STATUSES.find((one) => one === target.value))}
            />
          )}
          <Runbook id={id} format="markdown" />
          <Runbook id={id} format="csv" />
        </>
      }
    >
      <Paged list={moves} empty={<Empty title={`No move is ${status ?? 'planned'}.`} />}>
        {(items) => <Waves plan={plan} moves={items} />}
      </Paged>
    </Panel>
  );
}
