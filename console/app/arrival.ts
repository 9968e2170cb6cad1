import { asApiError } from '../api/api-error.ts';
import { bodyOf } from '../api/client.ts';
import { signIn } from '../api/session.ts';

const providerFaults: Record<string, string> = {
  'oidc-state': 'That sign-in took too long, or began in another browser. Try again.',
  'oidc-unreachable': 'The identity provider could not be reached. Try again in a moment.',
  'oidc-no-role': 'Your account has no role in this console. Ask whoever runs it to give you one.',
};

const fragment = () => new URLSearchParams(location.hash.slice(1));

/**
 * Acts on what the URL's fragment brought: the token of a link that signs in once, or an identity provider's refusal.
 * Either leaves the address bar and the history first. Resolves to what the sign-in page should say.
 */
export async function arrive(): Promise<string | undefined> {
  // A link that is pasted into an open tab changes only the fragment.
  addEventListener('hashchange', () => fragment().has('link') && location.reload());
  const [link, fault] = [fragment().get('link'), fragment().get('sign-in-error')];
  if (link === null && fault === null) return undefined;
  history.replaceState(null, '', location.pathname + location.search);
  if (link !== null) {
    return bodyOf(signIn({ link })).then(
      () => undefined,
      (error) => asApiError(error).message,
    );
  }
  // Anyone can write a link, so its words are never shown.
  const known = Object.entries(providerFaults).find(([code]) => code === fault)?.[1];
  return known ?? 'The identity provider did not sign you in. Try again, or ask whoever runs this console.';
}
