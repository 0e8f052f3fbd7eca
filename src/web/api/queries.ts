import {
  MutationCache,
  QueryCache,
  QueryClient,
  useInfiniteQuery,
  useQuery,
  type QueryKey,
} from '@tanstack/react-query';
import { api, ApiError, dataOf, hasStatus, inFleet, withId } from './client';
import { onTokenChange } from './token';

const REFRESH_WAIT_MS = 600;

/** The key of queries that start work on the service. A change drops them instead of repeating them. */
export const CURVE_REQUEST = 'curve request';

/** The key of a plan's check. It reads the whole fleet, too much to repeat for each ticked move. */
export const PLAN_CHECK = 'plan check';

const mayPass = (error: Error) =>
  error instanceof ApiError && (!error.status || error.status > 500);

export const queryClient: QueryClient = new QueryClient({
  defaultOptions: {
    // The service may well be on this very machine, so being offline is no reason to wait.
    queries: {
      networkMode: 'always',
      staleTime: 5_000,
      retry: (failures, error) => failures < 2 && mayPass(error),
    },
    mutations: { networkMode: 'always' },
  },
  queryCache: new QueryCache({
    // Asking again who is signed in brings up the sign-in page once a token has been revoked.
    onError(error, { queryKey }) {
      if (hasStatus(error, 401) && queryKey[0] !== 'me')
        void queryClient.invalidateQueries({ queryKey: ['me'] });
    },
  }),
  mutationCache: new MutationCache({
    onSuccess: () => queryClient.removeQueries({ queryKey: [CURVE_REQUEST], type: 'inactive' }),
    // Any change may show anywhere, and so may a refusal: a refused approval makes a plan stale.
    // The short wait keeps a button busy until the page shows its effect.
    onSettled() {
      void queryClient.invalidateQueries({ queryKey: [PLAN_CHECK], refetchType: 'none' });
      return Promise.race([
        queryClient.invalidateQueries({ predicate: ({ queryKey }) => queryKey[0] !== PLAN_CHECK }),
        new Promise((resolve) => setTimeout(resolve, REFRESH_WAIT_MS)),
      ]);
    },
  }),
});

onTokenChange(() => queryClient.clear());

interface Page<Item> {
  items: Item[];
  nextCursor: string | null;
}

type PageReader<Item> = (cursor: string | undefined) => Promise<{ data?: Page<Item> }>;

/** A paged list. Its `data` is the items of all pages read so far. */
export function useList<Item>(
  queryKey: QueryKey,
  readPage: PageReader<Item>,
  refetchInterval?: number,
) {
  return useInfiniteQuery({
    queryKey,
    queryFn: ({ pageParam }) => dataOf(readPage(pageParam)),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => page.nextCursor,
    select: ({ pages }) => pages.flatMap((page) => page.items),
    refetchInterval,
  });
}

export type List<Item> = ReturnType<typeof useList<Item>>;

export function useFleets() {
  return useQuery({
    queryKey: ['fleets'],
    async queryFn() {
      const fleets = [];
      let cursor: string | undefined;
      do {
        const page = await dataOf(api.GET('/v1/fleets', { params: { query: { cursor } } }));
        fleets.push(...page.items);
        cursor = page.nextCursor ?? undefined;
      } while (cursor);
      return fleets;
    },
  });
}

export const fleetQuery = (name: string) => ({
  queryKey: ['fleet', name],
  queryFn: () => dataOf(api.GET('/v1/fleets/{fleet}', inFleet(name))),
});

export const planQuery = (id: string) => ({
  queryKey: ['plans', id],
  queryFn: () => dataOf(api.GET('/v1/plans/{id}', withId(id))),
});
