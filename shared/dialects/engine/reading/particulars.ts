import { maskFreeText } from '../../../model/free-text.ts';
import { type Particulars, particularsOf, type ThreeDSecure, type Wallet } from '../../../model/particulars.ts';
import { LenientView } from '../access/lenient-view.ts';
import type { View } from '../access/view.ts';
import { type Extract, hasPattern } from '../profile/particulars.ts';

/** A value of another `form` is dropped, so a peer that puts card data in the wrong place has none of it kept. */
function extracted(view: View, extract: Extract | undefined, form = /^/): string | undefined {
  if (extract === undefined) return undefined;
  const text = hasPattern(extract)
    ? view.book.pattern(extract.pattern).exec(view.text(extract.at) ?? '')?.[1]
    : view.text(extract);
  return text && form.test(text) ? text : undefined;
}

const isEmpty = (parts: object) => Object.values(parts).every((value) => value === undefined);

function readWallet(view: View): Wallet | undefined {
  const places = view.book.profile.wallet ?? {};
  const providerId = extracted(view, places.providerId, /^[ -~]{1,35}$/);
  const wallet = {
    provider: view.choose(places.provider ?? {}),
    providerId: providerId && maskFreeText(providerId),
    requestorId: extracted(view, places.requestorId, /^\w{1,11}$/),
    assuranceLevel: extracted(view, places.assuranceLevel, /^\w{1,2}$/),
    tokenType: view.choose(places.tokenType ?? {}),
    tokenLastFour: extracted(view, places.token, /^\d{12,19}$/)?.slice(-4),
  };
  const isUsed = !isEmpty(wallet) || extracted(view, places.token) !== undefined;
  return isUsed ? { ...wallet, provider: wallet.provider ?? 'other' } : undefined;
}

function readThreeDSecure(view: View): ThreeDSecure | undefined {
  const places = view.book.profile.threeDSecure ?? {};
  const told = {
    status: view.choose(places.status ?? {}),
    indicator: extracted(view, places.indicator, /^\w{1,3}$/),
    verification: view.choose(places.verification ?? {}),
  };
  const hasValue = extracted(view, places.value) !== undefined;
  if (isEmpty(told) && !hasValue) return undefined;
  // The network's check outweighs what the merchant claims.
  return { ...told, status: told.verification === 'failed' ? 'failed' : (told.status ?? 'unknown'), hasValue };
}

export function readParticulars(given: View): Particulars {
  const { wallet, threeDSecure } = given.book.profile;
  if (!wallet && !threeDSecure) return {};
  const view = new LenientView(given);
  return particularsOf({ wallet: readWallet(view), threeDSecure: readThreeDSecure(view) });
}
