import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { lazy, Suspense } from 'react';
import { api, dataOf } from '../api/client';
import { useFleet } from '../shell/current-fleet';
import { Panel } from '../ui/layout';
import type { LoadChoice } from '../ui/load-choice';
import { Loaded, Loading } from '../ui/states';

// The chart library is a third of the console, and the review of a plan does without it.
const TimelineChart = lazy(() => import('./timeline-chart'));

export function LoadOverTime({ choice }: { choice: LoadChoice }) {
  const params = { path: { fleet: useFleet().name }, query: { ...choice, limit: 4 } };
  const timeline = useQuery({
    queryKey: ['timeline', params],
    queryFn: () => dataOf(api.GET('/v1/fleets/{fleet}/utilisation/timeline', { params })),
    placeholderData: keepPreviousData,
  });
  return (
    <Panel title="Load over time" hint="The hottest servers, with the sites that they have today.">
      <Suspense fallback={<Loading />}>
        <Loaded query={timeline}>{(data) => <TimelineChart timeline={data} />}</Loaded>
      </Suspense>
    </Panel>
  );
}
