import { api } from '../api/client';
import type { Move, Plan } from '../api/types';
import { FormAction, InstantAction } from '../ui/actions';
import { CommentField } from '../ui/form';
import { isActive } from './stages';

export interface MoveProps {
  plan: Plan;
  move: Move;
}

/** Fewer moves are done than the waves before this move's hold. */
function isEarly({ plan: { waves = [], moveCounts }, move }: MoveProps): boolean {
  const earlier = waves.filter(({ number }) => number < move.wave);
  return moveCounts.completed < earlier.reduce((sum, { moveCount }) => sum + moveCount, 0);
}

function Start({ plan, move }: MoveProps) {
  const action = {
    label: move.status === 'failed' ? 'Retry' : 'Start',
    subject: move.site,
    needs: 'operator',
    run: () =>
      api.POST('/v1/plans/{id}/moves/{number}/start', {
        params: { path: { id: plan.id, number: move.number } },
        body: { attempt: move.attempts + 1 },
      }),
  } as const;
  if (!isEarly({ plan, move })) return <InstantAction {...action} />;
  return (
    <FormAction {...action} title={`Start ${move.site} ahead of its wave`} confirm="Start anyway">
      <p>
        An earlier wave is not finished. If it makes room on {move.to}, that server would run hotter
        than planned until it is.
      </p>
    </FormAction>
  );
}

/** Requests name their attempt, so a page that is out of date cannot repeat or end someone else's. */
export function MoveActions({ plan, move }: MoveProps) {
  const { number, site, status, attempts } = move;
  const isRunning = status === 'running';
  // A halted plan begins nothing, but must learn how its running moves ended.
  if (status === 'completed' || !(isActive(plan) || isRunning)) return null;
  const params = { path: { id: plan.id, number } };
  const shared = { needs: 'operator', subject: site } as const;
  const body = isRunning ? { attempt: attempts } : {};
  return (
    <span className="move-actions" data-early={!isRunning && isEarly({ plan, move })}>
      {isRunning ? (
        <FormAction
          {...shared}
          label="Mark failed"
          title={`Record that ${site} did not move`}
          confirm="Record as failed"
          danger
          run={(fields) =>
            api.POST('/v1/plans/{id}/moves/{number}/fail', {
              params,
              body: { ...body, comment: fields.text('comment') },
            })
          }
        >
          <CommentField label="What went wrong" />
        </FormAction>
      ) : (
        <Start plan={plan} move={move} />
      )}
      {status !== 'failed' && (
        <InstantAction
          {...shared}
          label="Mark done"
          run={() => api.POST('/v1/plans/{id}/moves/{number}/complete', { params, body })}
        />
      )}
    </span>
  );
}
