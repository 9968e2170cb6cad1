import type { PanVault } from '../cards/pan-vault.ts';
import type { HostPorts } from '../cards/ports.ts';
import { changesOf, isOpenHold } from '../ledger/rules/replacement-amount.ts';
import { findTransaction, transactionId } from '../ledger/transactions.ts';
import type { Arrival } from '../ledger/work.ts';
import { type CardTransaction, misconversion } from '../model/card-request.ts';
import { convert, type RateTable } from '../model/exchange-rates.ts';
import { dayMs } from '../platform/dates.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { downloadedRatesRef, quoteRef } from './rate-offers.ts';
import { terminalTablesRef } from './terminal-items.ts';

/** Covers a weekend in which a terminal downloads nothing. */
const honouredMs = 3 * dayMs;
/** A terminal that converts may round the other way. */
const slackMinor = 1n;

interface Sender {
  readonly arrival: Arrival;
  readonly id: string;
  readonly merchantId: string;
}

/** A hold can outlast its quote, and is raised and completed at the rate that the cardholder accepted for it. */
async function isQuoteOfHold(unit: UnitOfWork, vault: PanVault, link: string, request: CardTransaction) {
  const find = (id: string) => findTransaction(unit, link, id);
  const named = await Promise.all(
    (request.follows?.originals ?? []).map((key) => find(transactionId(vault, link, key))),
  );
  // A completion may come after the hold has lapsed.
  const holds = named.filter((each) => isOpenHold({ ...each, expired: false }));
  const raises = holds.flatMap(changesOf).filter(({ kind }) => kind === 'incremental');
  const authorizations = [...holds, ...(await Promise.all(raises.map(({ id }) => find(id))))];
  return authorizations.some(({ decision }) => decision?.terms?.quoteReference === request.quoteReference);
}

async function ratesOnOffer(
  ports: HostPorts,
  unit: UnitOfWork,
  { arrival: { link, receivedAtMs }, id, merchantId }: Sender,
  request: CardTransaction,
  current: RateTable,
): Promise<RateTable[]> {
  const { card, quoteReference } = request;
  const isFresh = ({ atMs }: { atMs: number }) => receivedAtMs - atMs <= honouredMs;
  if (quoteReference === undefined) {
    const downloaded = await unit.read(downloadedRatesRef(link, id));
    return downloaded && isFresh(downloaded) ? [current, downloaded.rates] : [current];
  }
  const vault = await ports.vault();
  const quote = await unit.read(quoteRef(link, merchantId, vault.cardId(card.pan), quoteReference));
  return quote && (isFresh(quote) || (await isQuoteOfHold(unit, vault, link, request))) ? [quote.rates] : [];
}

/**
 * A terminal may bill the cardholder only at a rate that the host offered, so not at all in a currency for which the link
 * has no rates. A quote's number goes on only if it was checked: any other could be any text, and would vouch for that
 * quote later.
 */
export async function checkConversion(
  ports: HostPorts,
  unit: UnitOfWork,
  sender: Sender,
  request: CardTransaction,
): Promise<CardTransaction> {
  const { amount, settlement, billing = settlement } = request;
  const unquoted = { ...request, quoteReference: undefined };
  const refused = { ...unquoted, ...misconversion(request) };
  if (!billing) return unquoted;
  // The chip may have been shown the billing amount, while the account is billed the other.
  if (billing.currency === amount.currency) return billing.minor === amount.minor ? unquoted : refused;
  const isForAmount = ({ base }: RateTable) => base === amount.currency;
  const current = (await unit.read(terminalTablesRef(sender.arrival.link)))?.tables.rates?.find(isForAmount);
  const isOffered = (current ? await ratesOnOffer(ports, unit, sender, request, current) : [])
    .filter(isForAmount)
    .flatMap(({ offers }) => offers.filter(({ currency }) => currency === billing.currency))
    .map((offer) => billing.minor - convert(amount, offer).minor)
    .some((over) => over >= -slackMinor && over <= slackMinor);
  return isOffered ? request : refused;
}
