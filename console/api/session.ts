import { useQuery } from '@tanstack/react-query';
import { asApiError } from './api-error.ts';
import { api, bodyOf, type ReplyOf, sendAsConsole } from './client.ts';
import { forgetSession, sessionKey } from './queries.ts';

export type Session = ReplyOf<'/v1/me'>;

/** The least role, or the grant to see card numbers. */
export type Access = Session['role'] | 'reveal';

export const readSession = (): Promise<Session | null> =>
  bodyOf(api.GET('/v1/me')).catch((error) => {
    if (asApiError(error).status === 401) return null;
    throw error;
  });

/** Its data is null while nobody is signed in. */
export const useSession = () => useQuery({ queryKey: sessionKey, queryFn: readSession, staleTime: Infinity });

const roles: readonly Access[] = ['viewer', 'support', 'admin'];

/** Decides what is shown. The host checks each request again. */
export function useAllows(): (access: Access) => boolean {
  const { data: session } = useSession();
  return (access) =>
    session ? (access === 'reveal' ? session.reveal : roles.indexOf(session.role) >= roles.indexOf(access)) : false;
}

export async function signIn(body: { key: string } | { token: string }) {
  const init = { method: 'POST', body: JSON.stringify(body), headers: { 'content-type': 'application/json' } };
  const response = await sendAsConsole(new Request('/v1/session', init));
  const reply = await response.json();
  return response.ok ? { data: reply, response } : { error: reply, response };
}

export async function signOut(): Promise<void> {
  await sendAsConsole(new Request('/v1/session', { method: 'DELETE' }));
  forgetSession();
}
