import {
  QueryClient,
  useMutation,
  useQuery,
  type UseMutationOptions,
  type UseMutationResult,
  type UseQueryOptions,
  type UseQueryResult,
} from '@tanstack/react-query';
import type { Given, Output, RouteName } from '#http/api';
import { ApiError, call } from './call.js';

export const queryClient = new QueryClient({
  defaultOptions: {
    // Fetch even when the browser is offline, since the controller may be on this machine.
    queries: {
      networkMode: 'always',
      retry: (failures, error) =>
        failures < 1 && error instanceof ApiError && [0, 503].includes(error.status),
    },
    mutations: { networkMode: 'always' },
  },
});

/** Reads a route. Its answers are kept under the key `[name, input]`. */
export function useApi<Name extends RouteName>(
  name: Name,
  input: Given<Name>,
  options?: Omit<UseQueryOptions<Output<Name>, ApiError>, 'queryKey' | 'queryFn'>,
): UseQueryResult<Output<Name>, ApiError> {
  return useQuery<Output<Name>, ApiError>({
    queryKey: [name, input],
    queryFn: ({ signal }) => call(name, input, { signal }),
    ...options,
  });
}

/** Reads these routes again, wherever they are shown. */
export async function refresh(...names: RouteName[]): Promise<void> {
  await Promise.all(names.map((name) => queryClient.invalidateQueries({ queryKey: [name] })));
}

type ActionOptions<Name extends RouteName> = Omit<
  UseMutationOptions<Output<Name>, ApiError, Given<Name>>,
  'mutationFn'
> & { readonly refreshes?: readonly RouteName[] };

/** Calls a route that changes something. It is pending until the routes that it `refreshes` are read. */
export function useAction<Name extends RouteName>(
  name: Name,
  { refreshes = [], ...options }: ActionOptions<Name> = {},
): UseMutationResult<Output<Name>, ApiError, Given<Name>> {
  return useMutation({
    async mutationFn(input) {
      const output = await call(name, input);
      await refresh(...refreshes);
      return output;
    },
    ...options,
  });
}
