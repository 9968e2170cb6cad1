import { productByPrefix } from '../../shared/cards/card-file/product-by-prefix.ts';
import { cardKeysFor, type Target } from '../../shared/demo/card-keys.ts';
import type { Peer } from '../../shared/demo/exchange.ts';
import { sampleShop } from '../../shared/demo/shop.ts';
import { formatMoney } from '../../shared/model/money.ts';
import { creditAccount } from '../../shared/operations/accounts/credit-account.ts';
import { showAccount } from '../../shared/operations/accounts/find-account.ts';
import { openEmptyAccount } from '../../shared/operations/accounts/open-account.ts';
import { issueCard } from '../../shared/operations/cards/issue-card.ts';
import { revealCard } from '../../shared/operations/cards/reveal-card.ts';
import { listTransactions } from '../../shared/operations/transactions/list-transactions.ts';
import type { Perform } from '../perform.ts';
import { CommandRefusal } from '../refusal-text.ts';
import { sampleCards } from './cards.ts';
import { sendSample, waysOf } from './samples.ts';

const currency = '840';
const [funds, price] = [5_000n, 1_250n];
const usd = (minor: bigint | string) => formatMoney({ minor: BigInt(minor), currency });

interface Tourist {
  readonly perform: Perform;
  readonly peer: Peer;
  readonly target: Target;
  readonly nextAtc: () => number;
}

/** Each step is the command that does the same, and what came of it. */
async function* steps({ perform, peer, target, nextAtc }: Tourist, product: string) {
  const { id: account } = await perform(openEmptyAccount, { currency, name: 'Travel budget' });
  yield { command: 'accounts open', result: account };
  await perform(creditAccount, { account, amount: funds, reference: `tour ${account}` });
  yield { command: 'accounts credit', result: usd(funds) };
  const { id, lastFour } = await perform(issueCard, { product, account, type: 'virtual' });
  yield { command: 'cards issue', result: `${id}, a virtual card that ends in ${lastFour}` };

  const { pan, expiry } = await perform(revealCard, { card: id });
  const card = { pan, expiryYymm: expiry, psn: '00', serviceCode: '201' };
  const sale = { card, amount: { minor: price, currency }, mcc: sampleShop.mcc, keys: cardKeysFor(pan, target) };
  for (const { verdict } of await sendSample(peer, 'purchase', sale, nextAtc)) {
    yield { command: 'send purchase', result: `${usd(price)}: ${verdict}` };
  }
  for (const { type, status, amount } of (await perform(listTransactions, { cardId: id })).data) {
    yield { command: 'transactions list', result: `${type} of ${usd(amount?.minor ?? 0n)}, ${status}` };
  }
  const { availableMinor } = await perform(showAccount, { account });
  yield { command: 'accounts show', result: `${usd(availableMinor)} available` };
}

/** Issues a card of the first sample card's product, and buys with it. A configuration may not allow that. */
export async function runIssuingTour(tourist: Tourist) {
  const product = productByPrefix(sampleCards.visa.pan, tourist.target.config?.products ?? {});
  const { dialect } = tourist.peer;
  // A request of online banking names a member, and no member holds the new card.
  if (product === undefined || dialect.demo.banking || !waysOf(dialect, 'purchase', undefined)) return [];
  const taken = [];
  try {
    for await (const step of steps(tourist, product)) taken.push(step);
  } catch (error) {
    if (!(error instanceof CommandRefusal)) throw error;
    taken.push({ command: 'refused', result: error.message });
  }
  return taken;
}
