import type { Outcome } from '../api/types';
import { CapacityMark } from '../ui/chart';
import { heatScale } from '../ui/heat';
import { Panel } from '../ui/layout';
import { describeLoads } from '../ui/load-choice';
import { Time } from '../ui/time';
import { percentAtLeast, percentCell } from '../ui/words';

export function MeasuredOutcome({ outcome }: { outcome: Outcome }) {
  const { oldPlacementPeak, predictedPeak, measuredPeak, to, fraction } = outcome;
  const scale = heatScale(Math.max(oldPlacementPeak, predictedPeak, measuredPeak));
  const row = (label: string, peak: number, colour: string) => (
    <tr>
      <th scope="row">{label}</th>
      <td className="change-bar">
        <div className="bar">
          <span style={{ width: scale.width(peak), color: colour }} />
          <CapacityMark scale={scale} />
        </div>
      </td>
      <td className="changed">{percentCell(peak)}</td>
    </tr>
  );
  const hint = (
    <>
      {describeLoads(outcome)} after completion. Samples cover {percentAtLeast(fraction)} of that,
      up to <Time at={to} />.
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
