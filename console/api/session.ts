import { useQuery } from '@tanstack/react-query';
import type { SessionView } from '../../api/sign-in/session-view.ts';
import { bodyOf, type Call, sendAsConsole } from './client.ts';
import { forgetSession, sessionKey } from './queries.ts';

export type { SessionView };
export type Session = NonNullable<SessionView['caller']> & Pick<SessionView, 'demo'>;

/** The least role, or the grant to see card numbers. */
export type Access = Session['role'] | 'reveal';

/** The package's client leaves this path out, since only a browser has a use for it. */
async function callSession(method: string, body?: object): Call<SessionView> {
  const init = body && { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } };
  const response = await sendAsConsole(new Request('/v1/session', { method, ...init }));
  const reply = await response.json().catch(() => undefined);
  return response.ok ? { data: reply, response } : { error: reply, response };
}

export const readSession = () => bodyOf(callSession('GET'));

export const signIn = (body: { key: string } | { link: string }) => callSession('POST', body);

export async function signOut(): Promise<void> {
  await bodyOf(callSession('DELETE'));
  forgetSession();
}

const sessionQuery = { queryKey: sessionKey, queryFn: readSession, staleTime: Infinity };

export const useSessionView = () => useQuery(sessionQuery);

export const sessionIn = ({ caller, demo }: SessionView): Session | null => caller && { ...caller, demo };

/** Its data is null while nobody is signed in. */
export const useSession = () => useQuery({ ...sessionQuery, select: sessionIn });

const roles: readonly Access[] = ['viewer', 'support', 'admin'];

/** Decides what is shown. The host checks each request again. */
export function useAllows(): (access: Access) => boolean {
  const { data: session } = useSession();
  return (access) =>
    session ? (access === 'reveal' ? session.reveal : roles.indexOf(session.role) >= roles.indexOf(access)) : false;
}
