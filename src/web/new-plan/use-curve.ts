import { useQuery } from '@tanstack/react-query';
import { api, dataOf, hasStatus, inFleet, withId } from '../api/client';
import { CURVE_REQUEST, POLL_MS, queryClient } from '../api/queries';
import type { Curve, CurveRequest } from '../api/types';

export const isDrawing = ({ status }: Curve) => status === 'queued' || status === 'solving';

/** The curve that this tab asked for last. */
let latestId: string | undefined;

/** A curve that has been finished stays as it is. */
async function abandon(id: string): Promise<void> {
  const { status } = await dataOf(api.POST('/v1/curves/{id}/cancel', withId(id)));
  if (status !== 'cancelled') return;
  queryClient.removeQueries({
    queryKey: [CURVE_REQUEST],
    type: 'inactive',
    predicate: ({ state }) => state.data === id,
  });
}

/** A worker draws one curve at a time, so the new one must not wait for one that nobody watches. */
async function requestCurve(fleet: string, body: CurveRequest): Promise<string> {
  if (latestId) {
    await abandon(latestId).catch((error: unknown) => {
      // It may have expired.
      if (!hasStatus(error, 404)) throw error;
    });
  }
  const { id } = await dataOf(api.POST('/v1/fleets/{fleet}/curves', { ...inFleet(fleet), body }));
  latestId = id;
  return id;
}

/**
 * Requests a budget curve and follows it until it is solved. A curve is a dozen solves, so coming
 * back within minutes shows the same one. `refetch` requests another.
 */
export function useCurve(fleet: string, body: CurveRequest, enabled: boolean) {
  const requested = useQuery({
    queryKey: [CURVE_REQUEST, fleet, body],
    queryFn: () => requestCurve(fleet, body),
    staleTime: 'static',
    enabled,
  });
  const id = requested.data ?? '';
  const { data, error } = useQuery({
    queryKey: ['curve', id],
    queryFn: () => dataOf(api.GET('/v1/curves/{id}', withId(id))),
    enabled: id !== '',
    refetchInterval: ({ state }) => (state.data && isDrawing(state.data) ? POLL_MS.watched : false),
  });
  return { data, error: requested.error ?? error, refetch: requested.refetch };
}
