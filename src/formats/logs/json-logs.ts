import { isRecord } from '../text/json.js';
import { logClock } from './clock.js';
import { metricSchema, type LogFormat } from './request.js';

interface JsonFields {
  host: unknown;
  time: unknown;
  bytes: unknown;
  seconds: unknown;
}

const SECONDS_PER_UNIT: Partial<Record<string, number>> = {
  ns: 1e-9,
  µs: 1e-6,
  us: 1e-6,
  ms: 1e-3,
  s: 1,
  m: 60,
  h: 3600,
};

/** Caddy can be set to write durations as Go does: `1m2.5s`. */
function goDuration(text: string): number {
  const parts = [...text.slice(0, 40).matchAll(/([\d.]+)([^\d.]*)/g)];
  const seconds = parts.map(([, count, unit]) => Number(count) * (SECONDS_PER_UNIT[unit] ?? NaN));
  return seconds.length > 0 ? seconds.reduce((sum, part) => sum + part) : NaN;
}

function parseObject(line: string): Record<string, unknown> | undefined {
  // Other lines are common in these logs, and a thrown error costs as much as ten good lines.
  if (!line.startsWith('{')) return undefined;
  try {
    return JSON.parse(line) as Record<string, unknown>;
  } catch {
    return undefined;
  }
}

function jsonFormat(
  name: string,
  fieldsOf: (entry: Record<string, unknown>) => JsonFields | undefined,
): LogFormat {
  return {
    name,
    hasHost: true,
    metrics: metricSchema.options,
    parser(metric) {
      const readTime = logClock();
      return (line) => {
        const entry = parseObject(line);
        const fields = entry && fieldsOf(entry);
        if (typeof fields?.host !== 'string') return undefined;
        const amount = metric === 'requests' ? 1 : fields[metric];
        const at = readTime(fields.time);
        if (typeof amount !== 'number' || Number.isNaN(at)) return undefined;
        return { host: fields.host, at, amount };
      };
    },
  };
}

/** Caddy's error and proxy lines name the request too, but only an access line has its size. */
export const CADDY = jsonFormat('caddy', ({ request, ts, size, duration }) => {
  if (!isRecord(request) || typeof size !== 'number') return undefined;
  const seconds = typeof duration === 'string' ? goDuration(duration) : duration;
  return { host: request.host, time: ts, bytes: size, seconds };
});

export const TRAEFIK = jsonFormat('traefik', (entry) => ({
  host: entry.RequestHost,
  time: entry.StartUTC ?? entry.StartLocal,
  bytes: entry.DownstreamContentSize,
  seconds: typeof entry.Duration === 'number' ? entry.Duration / 1e9 : undefined,
}));
