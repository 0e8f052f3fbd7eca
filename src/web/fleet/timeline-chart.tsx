import { CartesianGrid, Line, LineChart, Tooltip, XAxis, YAxis } from 'recharts';
import type { Timeline } from '../api/types';
import { AXIS, GRID, Key, Legend, TOOLTIP, UTILISATION_AXIS } from '../ui/chart';
import { timeText } from '../ui/time';
import { LOCALE } from '../ui/words';

const day = new Intl.DateTimeFormat(LOCALE, { day: 'numeric', month: 'short' });
const clock = new Intl.DateTimeFormat(LOCALE, { timeStyle: 'short' });
const TWO_DAYS_SECONDS = 172_800;
const MOST_TICKS = 8;

export default function TimelineChart({ timeline }: { timeline: Timeline }) {
  const { times, stepSeconds, servers, mean } = timeline;
  const steps = times.map((at, step) => ({ at, step }));
  const isLong = times.length * stepSeconds > TWO_DAYS_SECONDS;
  const tickOf = (at: string) => (isLong ? day : clock).format(new Date(at));
  const turns = times.filter((at, step) => step > 0 && tickOf(at) !== tickOf(times[step - 1]));
  const ticks = turns.filter((_, place) => place % Math.ceil(turns.length / MOST_TICKS) === 0);
  const lines = [
    ...servers.map(({ name, utilisation }, place) => ({
      name,
      values: utilisation,
      colour: `var(--series-${place + 1})`,
      isMean: false,
    })),
    { name: 'Fleet mean', values: mean, colour: 'var(--muted)', isMean: true },
  ];
  return (
    <figure className="padded stack">
      <LineChart responsive data={steps} height={270} width="100%" aria-label="Load over time">
        <CartesianGrid {...GRID} />
        <XAxis
          {...AXIS}
          dataKey="at"
          ticks={ticks}
          tickFormatter={tickOf}
          interval="preserveStart"
        />
        <YAxis {...UTILISATION_AXIS} />
        <Tooltip {...TOOLTIP} labelFormatter={(at) => typeof at === 'string' && timeText(at)} />
        {lines.map(({ name, values, colour, isMean }) => (
          <Line
            key={colour}
            name={name}
            dataKey={({ step }: { step: number }) => values[step]}
            stroke={colour}
            strokeWidth={1.5}
            strokeDasharray={isMean ? '4 3' : undefined}
            // A line needs two points, so a step between gaps would not show without its dot.
            dot={({ index, cx, cy }) =>
              values[index] !== null &&
              (values[index - 1] ?? values[index + 1] ?? null) === null && (
                <circle key={index} cx={cx} cy={cy} r={2} fill={colour} />
              )
            }
            isAnimationActive={false}
          />
        ))}
      </LineChart>
      <Legend>
        {lines.map(({ name, colour, isMean }) => (
          <Key key={colour} colour={colour} shape={isMean ? 'dashes' : 'line'}>
            {name}
          </Key>
        ))}
      </Legend>
    </figure>
  );
}
