import { useRoleRefusal } from '../shell/session';
import { Action } from '../ui/actions';
import { Panel } from '../ui/layout';
import { Empty, Loaded } from '../ui/states';
import { Time } from '../ui/time';
import { BudgetCurve } from './budget-curve';
import { isDrawing, type useCurve } from './use-curve';

interface Props {
  curve: ReturnType<typeof useCurve>;
  /** Given while the form's choices differ from those that the curve was drawn for. */
  redraw?: { refusal?: string | false; onClick: () => void };
  budget: number | undefined;
  onPick: (budget: number) => void;
}

function Redraw({ curve: { data, refetch }, redraw }: Pick<Props, 'curve' | 'redraw'>) {
  if (redraw) {
    return (
      <Action label="Redraw for these choices" variant="filled" needs="operator" {...redraw} />
    );
  }
  if (!data || isDrawing(data)) return null;
  return (
    <>
      <span className="muted small">
        Drawn <Time at={data.createdAt} />
      </span>
      <Action label="Redraw" needs="operator" onClick={() => void refetch()} />
    </>
  );
}

export function CurvePanel({ curve, redraw, budget, onPick }: Props) {
  const refusal = useRoleRefusal('operator');
  return (
    <Panel
      title="What each budget buys"
      hint="Pick a point on the curve or a row below it."
      actions={<Redraw curve={curve} redraw={redraw} />}
    >
      {refusal ? (
        <Empty title="You cannot request curves or plans.">{refusal}</Empty>
      ) : (
        <div aria-busy={redraw !== undefined}>
          <Loaded query={curve}>
            {(data) => <BudgetCurve curve={data} budget={budget} onPick={onPick} />}
          </Loaded>
        </div>
      )}
    </Panel>
  );
}
