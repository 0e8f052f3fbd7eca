import type { Outcome } from '../api/types';
import { heatScale } from '../ui/heat';
import { Panel } from '../ui/layout';
import { describeLoads } from '../ui/load-choice';
import { Time } from '../ui/time';
import { percentAtLeast, percentCell } from '../ui/words';

export function MeasuredOutcome({ outcome }: { outcome: Outcome }) {
  const { oldPlacementPeak, predictedPeak, measuredPeak, from, to, fraction } = outcome;
  const scale = heatScale(Math.max(oldPlacementPeak, predictedPeak, measuredPeak));
  const row = (label: string, peak: number, colour: string) => (
    <tr>
      <th scope="row">{label}</th>
      <td className="change-bar">
        <div className="bar">
          <span style={{ width: scale.width(peak), color: colour }} />
        </div>
      </td>
      <td className="changed">{percentCell(peak)}</td>
    </tr>
  );
  const hint = (
    <>
      The peak from <Time at={from} /> to <Time at={to} />, on samples for{' '}
      {percentAtLeast(fraction)} of the window ({describeLoads(outcome)}).
    </>
  );
  return (
    <Panel title="Measured outcome" hint={hint}>
      <div className="padded">
        <table className="changes outcome">
          <tbody>
            {row('Measured', measuredPeak, scale.colour(measuredPeak))}
            {row('Predicted', predictedPeak, 'var(--line-strong)')}
            {row('Without the moves', oldPlacementPeak, 'var(--line-strong)')}
          </tbody>
        </table>
      </div>
    </Panel>
  );
}
