import type { Proof } from '../../shared/demo/card-keys.ts';
import { composeSample, type Exchange, exchange, type Peer } from '../../shared/demo/exchange.ts';
import { keysOf, type Sale } from '../../shared/demo/sale.ts';
import {
  firstThatComposes,
  isSample,
  type Sample,
  type SampleName,
  samples,
} from '../../shared/demo/sample-messages.ts';
import { sampleShop } from '../../shared/demo/shop.ts';
import type { LinkDialect } from '../../shared/dialects/engine/link-dialect.ts';
import { testChipRequest } from '../../shared/emv/test-card.ts';
import { toHex } from '../../shared/hsm/algorithms/bytes.ts';
import { decryptKey } from '../../shared/hsm/algorithms/key-transport.ts';
import { demoCipher } from '../../shared/hsm/key-store/demo-keys.ts';
import { approves } from '../../shared/model/result.ts';
import { sampleCards, testCardOf } from './cards.ts';

const plainSale: Sale = {
  card: testCardOf(sampleCards.visa),
  amount: { minor: 100n, currency: '840' },
  mcc: sampleShop.mcc,
};

function chipOf(sale: Sale, atc: number) {
  const { chip } = keysOf(sale);
  const purchase = { amountMinor: sale.amount.minor, currency: sale.amount.currency, atc };
  return testChipRequest(sale.card, { ...chip, cvn: sale.cvn?.toUpperCase() ?? chip.cvn }, purchase);
}

/**
 * The dialect's way to say a sample, if it has one. That is tried with a plain sale, so that a fault of the real one
 * keeps its own message, and before anything is sent, so that no hold is left without its completion.
 */
export function waysOf(dialect: LinkDialect, name: SampleName, pin?: string) {
  const { ways, next, card }: Sample = samples[name];
  const sale = { ...plainSale, pin };
  const chip = card === 'chip' ? chipOf(sale, 1).chip : undefined;
  const occasion = { dialect, sale, chip, stamp: { stan: '000001', nowMs: Date.now() } };
  const found = firstThatComposes(ways, occasion);
  if (!found || !next) return found && { first: found.way };
  const outcome = { result: 'approved', approvalCode: '123456', rrn: '1'.repeat(12) } as const;
  const second = firstThatComposes(next, { ...occasion, first: { request: found.request, outcome } });
  return second && { first: found.way, second: second.way };
}

export const samplesOf = (dialect: LinkDialect): SampleName[] =>
  Object.keys(samples)
    .filter(isSample)
    .filter((name) => waysOf(dialect, name));

export function neededWays(dialect: LinkDialect, name: SampleName, pin?: string) {
  const ways = waysOf(dialect, name);
  const others = () => samplesOf(dialect).join(', ') || 'none';
  if (!ways) throw new Error(`${dialect.name} has no message for the sample "${name}"; its samples are ${others()}`);
  if (pin !== undefined && !waysOf(dialect, name, pin)) {
    throw new Error(`--pin: ${dialect.name} has no place for a PIN in the sample "${name}"`);
  }
  return ways;
}

/** The proofs that a sample makes with a key. A member's access code needs none. */
export function proofsOf(dialect: LinkDialect, name: SampleName, { pin }: Pick<Sale, 'pin'>): Proof[] {
  const { card }: Sample = samples[name];
  if (!card || dialect.demo.banking) return [];
  const ofCard = { keyed: [], stripe: ['cvv'], chip: ['cvv', 'cryptogram'] } as const;
  return pin === undefined ? [...ofCard[card]] : ['pin', ...ofCard[card]];
}

/** As a terminal does when it starts. If the host gives no key, the sale keeps the one that it has. */
async function withDownloadedPinKey(peer: Peer, sale: Sale): Promise<Sale> {
  const keys = keysOf(sale);
  const download = peer.dialect.demo.pinKeyDownload;
  let hex = keys.pin.injected;
  if (!download || hex === undefined) return sale;
  for (const action of download.actions) {
    const asked = composeSample(
      peer.dialect,
      { request: { kind: 'terminal', action, details: {} } },
      sale,
      peer.stamp(),
    );
    const cryptogram = download.cryptogramIn(await peer.send(asked));
    if (cryptogram === undefined) return sale;
    hex = toHex(decryptKey(demoCipher({ hex }), Buffer.from(cryptogram, 'hex')).key);
  }
  return { ...sale, keys: { ...keys, pin: { ...keys.pin, key: hex } } };
}

const chipVerdicts = {
  approved: 'the card verified the ARPC and approves',
  declined: 'the card verified the ARPC and declines',
  'false-arpc': 'the ARPC is false',
  'no-arpc': 'the reply has no ARPC',
};

export async function sendSample(
  peer: Peer,
  name: SampleName,
  given: Sale,
  nextAtc: () => number,
): Promise<Exchange[]> {
  const { dialect } = peer;
  const { card, needsApproval }: Sample = samples[name];
  const ways = neededWays(dialect, name, given.pin);
  const sale = proofsOf(dialect, name, given).includes('pin') ? await withDownloadedPinKey(peer, given) : given;
  const chip = card === 'chip' ? chipOf(sale, nextAtc()) : undefined;
  const first = await exchange(peer, ways.first({ dialect, sale, chip: chip?.chip, stamp: peer.stamp() }));
  if (chip)
    return [{ ...first, chip: chipVerdicts[chip.checkReply(Buffer.from(first.outcome.chipData ?? '', 'hex'))] }];
  if (!ways.second || (needsApproval && !approves(first.outcome.result))) return [first];
  return [first, await exchange(peer, ways.second({ dialect, sale, first, stamp: peer.stamp() }))];
}
