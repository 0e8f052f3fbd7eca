import type { ReactNode } from 'react';
import type { HeatScale } from './heat';
import { percent } from './words';

export const AXIS = {
  tickLine: false,
  axisLine: false,
  niceTicks: 'snap125',
  tick: { fill: 'var(--muted)', fontSize: 11 },
} as const;

export const UTILISATION_AXIS = { ...AXIS, width: 'auto', tickFormatter: percent } as const;

export const GRID = { vertical: false, stroke: 'var(--line)' } as const;

export const TOOLTIP = {
  isAnimationActive: false,
  separator: ': ',
  cursor: { stroke: 'var(--line-strong)' },
  itemStyle: { padding: 0, color: 'var(--text)' },
  labelStyle: { fontWeight: 600 },
  contentStyle: {
    background: 'var(--surface)',
    border: '1px solid var(--line-strong)',
    borderRadius: 6,
    fontSize: 12,
  },
  formatter: (value: unknown) => (typeof value === 'number' ? percent(value) : ''),
} as const;

export function CapacityMark({ scale }: { scale: HeatScale }) {
  return scale.marksCapacity && <i className="capacity-mark" style={{ left: scale.width(1) }} />;
}

export function Legend({ children }: { children: ReactNode }) {
  return <ul className="legend">{children}</ul>;
}

interface KeyProps {
  colour: string;
  shape?: 'line' | 'dashes' | 'hatch' | 'rule' | 'dashed-rule';
  children: ReactNode;
}

export function Key({ colour, shape, children }: KeyProps) {
  return (
    <li>
      <span className="key" data-shape={shape} style={{ color: colour }} />
      {children}
    </li>
  );
}
