import type { Disputed } from '../../../model/dispute-step.ts';
import type { Chargeback, FeeCollection } from '../../../model/settlement-request.ts';
import { neededCurrency, readConverted, readMinor, transactionCurrency } from '../access/amounts.ts';
import { leniently } from '../access/refusal.ts';
import type { View } from '../access/view.ts';
import type { MeaningOf } from '../profile/message-rule.ts';
import { readCard } from './card.ts';
import type { Identification } from './card-requests.ts';
import { readFees } from './fees.ts';
import { quotedOriginals } from './quoted-originals.ts';
import { supported } from './supported.ts';

export function readChargeback(view: View, identification: Identification): Chargeback {
  const type = supported(view, view.rule.types, 'transaction type');
  const currency = transactionCurrency(view);
  const amount = readConverted(view, 'settlement') ?? { minor: readMinor(view, 'transaction') ?? 0n, currency };
  const [reason, cancels] = [view.place('reason'), view.marked('cancelsChargeback') || undefined];
  const [{ pan }, originals] = [readCard(view), quotedOriginals(view)];
  return { kind: 'chargeback', ...identification, pan, type, amount, cancels, reason, ...(originals && { originals }) };
}

/** One with a second amount does not say which of the two is in dispute, so it is left to a person. */
export function readDisputed(view: View, { dispute }: MeaningOf<'notice'>): { pan?: string; disputed?: Disputed } {
  if (dispute === undefined) return {};
  const read = () => {
    const [pan, amount] = [view.text('pan'), readConverted(view, 'transaction')];
    if (pan === undefined || !amount || readMinor(view, 'partial')) return undefined;
    const step = dispute === 'next-step' ? undefined : dispute;
    return { pan, disputed: { step, amount, originals: quotedOriginals(view) } };
  };
  return leniently(read) ?? {};
}

export function readFeeCollection(view: View, identification: Identification): FeeCollection {
  const currency = neededCurrency(view, view.rule.places.totalsCurrency);
  return { kind: 'fee-collection', ...identification, currency, fees: readFees(view), reason: view.place('reason') };
}
