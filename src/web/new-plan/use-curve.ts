import { useQuery } from '@tanstack/react-query';
import { api, dataOf, inFleet, withId } from '../api/client';
import { CURVE_REQUEST, POLL_MS } from '../api/queries';
import type { Curve, CurveRequest } from '../api/types';

export const isDrawing = ({ status }: Curve) => status === 'queued' || status === 'solving';

/**
 * Requests a budget curve and follows it until it is solved. A curve is a dozen solves, so coming
 * back within minutes shows the same one. `refetch` requests another.
 */
export function useCurve(fleet: string, body: CurveRequest, enabled: boolean) {
  const requested = useQuery({
    queryKey: [CURVE_REQUEST, fleet, body],
    queryFn: () => dataOf(api.POST('/v1/fleets/{fleet}/curves', { ...inFleet(fleet), body })),
    staleTime: 'static',
    enabled,
  });
  const id = requested.data?.id ?? '';
  const { data, error } = useQuery({
    queryKey: ['curve', id],
    queryFn: () => dataOf(api.GET('/v1/curves/{id}', withId(id))),
    enabled: id !== '',
    refetchInterval: ({ state }) => (state.data && isDrawing(state.data) ? POLL_MS.watched : false),
  });
  return { data, error: requested.error ?? error, refetch: requested.refetch };
}
