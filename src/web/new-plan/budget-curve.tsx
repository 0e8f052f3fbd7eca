import { Progress, Radio } from '@mantine/core';
import { lazy, Suspense } from 'react';
import type { Curve, CurvePoint } from '../api/types';
import { useFleet } from '../shell/current-fleet';
import { Empty, Loading } from '../ui/states';
import { Warnings } from '../ui/status';
import { Table, type Column } from '../ui/table';
import { amount, percentCell, percentCellAtLeast, withUnit } from '../ui/words';
import { isDrawing } from './use-curve';

const CurveChart = lazy(() => import('./curve-chart'));

interface Props {
  curve: Curve;
  budget: number | undefined;
  onPick: (budget: number) => void;
}

export function BudgetCurve({ curve, budget, onPick }: Props) {
  const { costUnit } = useFleet();
  if (isDrawing(curve)) {
    return (
      <div className="placeholder">
        <strong>{curve.status === 'queued' ? 'Waiting for a worker…' : 'Trying budgets…'}</strong>
        <Progress aria-label="Drawing the curve" w={220} size="sm" value={100 * curve.progress} />
        <p>If you know your budget, you need not wait.</p>
      </div>
    );
  }
  if (!curve.points) return <Empty title="There is no curve.">{curve.statusReason}</Empty>;

  // The table is the way to pick a point by keyboard.
  const columns: Column<CurvePoint>[] = [
    {
      title: 'Budget',
      cell: (point) => (
        <Radio
          name="point"
          label={withUnit(point.budget, costUnit)}
          checked={point.budget === budget}
          onChange={() => onPick(point.budget)}
        />
      ),
    },
    { title: 'Peak after', kind: 'number', cell: ({ peakAfter }) => percentCell(peakAfter) },
    {
      title: 'Lower bound',
      kind: 'number',
      cell: ({ lowerBound, peakAfter }) =>
        (lowerBound < peakAfter ? percentCellAtLeast : percentCell)(lowerBound),
    },
    { title: 'Moves', kind: 'number', cell: ({ moveCount }) => amount(moveCount) },
    {
      title: 'Note',
      kind: 'fill',
      cell: ({ knee }) => knee && <span className="muted">Suggested: the curve flattens.</span>,
    },
  ];
  return (
    <>
      <Warnings of={curve.warnings} />
      <Suspense fallback={<Loading />}>
        <CurveChart points={curve.points} unit={costUnit} budget={budget} onPick={onPick} />
      </Suspense>
      <Table
        label="Budgets"
        items={curve.points}
        columns={columns}
        keyOf={(point) => point.budget}
      />
    </>
  );
}
