import { onlineManager, QueryCache, QueryClient } from '@tanstack/react-query';
import type { SessionView } from '../../api/sign-in/session-view.ts';
import { asApiError } from './api-error.ts';

export const sessionKey = ['session'];

// Only the host's replies tell whether it is in reach. A laptop with no network still reaches `authline dev`.
onlineManager.setEventListener(() => undefined);

export const queries = new QueryClient({
  queryCache: new QueryCache({ onError: (error) => endSessionOn(error) }),
  defaultOptions: {
    queries: { staleTime: 1_000, retry: (failures, error) => failures < 2 && asApiError(error).isPassing },
  },
});

/** Shows the sign-in page, and drops what the last person was shown. */
export function forgetSession(): void {
  queries.setQueryData<SessionView>(sessionKey, (view) => view && { ...view, caller: null });
  queries.removeQueries({ predicate: ({ queryKey }) => queryKey[0] !== sessionKey[0] });
}

export function endSessionOn(error: unknown): void {
  if (asApiError(error).status === 401 && queries.getQueryData<SessionView>(sessionKey)?.caller) forgetSession();
}
