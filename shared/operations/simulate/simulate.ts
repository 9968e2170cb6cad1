import * as z from 'zod';
import { cardRef } from '../../cards/card-items.ts';
import { keptPanOf } from '../../cards/kept-pan.ts';
import type { PanVault } from '../../cards/pan-vault.ts';
import { exchange, type Peer } from '../../demo/exchange.ts';
import type { Sale } from '../../demo/sale.ts';
import { samples } from '../../demo/sample-messages.ts';
import { sampleShop } from '../../demo/shop.ts';
import { type Sent, type Simulation, simulationRef } from '../../demo/simulation-items.ts';
import type { IsoMessage } from '../../iso8583/message.ts';
import { accountRef } from '../../ledger/accounts.ts';
import { transactionId as transactionIdOf, transactionRef } from '../../ledger/transactions.ts';
import { currencySettingSchema } from '../../model/currency.ts';
import { maxMinor } from '../../model/money.ts';
import { approves } from '../../model/result.ts';
import { type AuditStamp, writeAuditRecord } from '../../platform/audit-records.ts';
import { conflict, invalid, notFound } from '../../platform/refusal.ts';
import { readItem } from '../../platform/table/item-kind.ts';
import { transact, type UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { operation } from '../operation.ts';
import { composed, type SimulationPorts, withTerminal } from './terminal.ts';

// A message is composed in a commit and sent after it. A request that is tried again therefore sends the same message,
// which the host takes for a repeat.

const amountSchema = z.bigint().min(1n).max(maxMinor);
const idSchema = z.string().min(1).max(200);

export const saleSchema = z.strictObject({
  kind: z.enum(['purchase', 'hold', 'refund']),
  cardId: idSchema.optional(),
  pan: z
    .string()
    .regex(/^\d{12,19}$/, 'expected 12 to 19 digits')
    .optional(),
  amountMinor: amountSchema,
  /** By default, the account's. */
  currency: currencySettingSchema.optional(),
  mcc: z
    .string()
    .regex(/^\d{4}$/, 'expected 4 digits')
    .default(sampleShop.mcc),
});

/** A number that is not one of our cards is sent all the same, to be declined or forwarded. */
async function cardOf(unit: UnitOfWork, vault: PanVault, { cardId, pan: given }: z.output<typeof saleSchema>) {
  if ((cardId === undefined) === (given === undefined)) {
    throw invalid('invalid-input', 'give either cardId or pan', { property: 'cardId' });
  }
  const card = await unit.read(cardRef(cardId ?? vault.cardId(given ?? '')));
  const pan = given ?? (card && keptPanOf(vault, card));
  if (pan === undefined && !card) throw notFound('card-not-found', 'no card has that id', { property: 'cardId' });
  if (pan === undefined) throw conflict('pan-not-kept', "this card's number is not stored: give the number itself");
  const account = card && (await unit.read(accountRef(card.accountId)));
  return { pan, expiry: card?.expiry ?? '4912', currency: account?.currency ?? '840' };
}

const saleOf = (pan: string, { expiry, amount, mcc }: Pick<Simulation, 'expiry' | 'amount' | 'mcc'>): Sale => ({
  card: { pan, expiryYymm: expiry, psn: '00', serviceCode: '201' },
  amount,
  mcc,
});

const sealed = (vault: PanVault, { dialect }: Peer, id: string, request: IsoMessage) =>
  vault.encrypt(dialect.codec.pack(request).toString('base64'), id);

const opened = (vault: PanVault, { dialect }: Peer, id: string, message: string) =>
  dialect.codec.unpack(Buffer.from(vault.decrypt(message, id), 'base64'));

const audit = (unit: UnitOfWork, by: AuditStamp, kind: string, id: string) =>
  writeAuditRecord(unit, { ...by, action: `simulate ${kind}`, subject: id });

/** `remember` says how the simulation changes if the message is accepted. */
async function send(
  ports: SimulationPorts,
  peer: Peer,
  { id, message }: { id: string; message: string },
  remember: (sent: Sent) => Partial<Simulation>,
) {
  const { reply, outcome } = await exchange(peer, opened(await ports.vault(), peer, id, message));
  const { result, approvalCode, rrn } = outcome;
  if (approves(result) || result === 'acknowledged') {
    await transact(ports.table, async (unit) => {
      const stored = await unit.read(simulationRef(id));
      const changes = remember({ message, outcome: { result, approvalCode, rrn } });
      if (stored) unit.put(simulationRef(id), { ...stored, ...changes });
    });
  }
  return { transactionId: id, result, responseCode: peer.dialect.interpret(reply).code, approvalCode };
}

/** On a demo host, sends a keyed purchase, hold or refund to the host's own edge, as a terminal would. */
export const simulateSale = operation(saleSchema, (ports: SimulationPorts, by, input) =>
  withTerminal(ports, async ({ link, peer }) => {
    const [vault, { dialect }, { kind, mcc }] = [await ports.vault(), peer, input];
    const { id, message } = await transact(ports.table, async (unit) => {
      const { pan, expiry, currency } = await cardOf(unit, vault, input);
      const terms = { expiry, mcc, amount: { minor: input.amountMinor, currency: input.currency ?? currency } };
      const request = composed(kind, samples[kind].ways, { dialect, sale: saleOf(pan, terms), stamp: peer.stamp() });
      const reading = dialect.read(dialect.codec.pack(request));
      if (!('request' in reading && 'identity' in reading.request)) {
        throw conflict('not-in-dialect', `a host that speaks ${dialect.name} does not take this ${kind}`);
      }
      const id = transactionIdOf(vault, link, reading.request.identity);
      const first = { message: sealed(vault, peer, id, request) };
      unit.put(simulationRef(id), { ...terms, isHold: kind === 'hold', encryptedPan: vault.encrypt(pan, id), first });
      audit(unit, by, kind, id);
      return { id, ...first };
    });
    const sent = await send(ports, peer, { id, message }, (first) => ({ first }));
    // Several results share one response code, so the transaction says better why it was declined.
    const decided = (await readItem(ports.table, transactionRef(id)))?.decision?.outcome.result;
    return decided && !approves(decided) ? { ...sent, result: decided } : sent;
  }),
);

const followUpSchema = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('completion'), transactionId: idSchema, amountMinor: amountSchema.optional() }),
  z.strictObject({ kind: z.literal('reversal'), transactionId: idSchema }),
]);

/** Completes a simulated hold, by default for its own amount, or reverses the last message of a simulated sale. */
export const simulateFollowUp = operation(followUpSchema, (ports: SimulationPorts, by, input) =>
  withTerminal(ports, async ({ peer }) => {
    const [vault, { kind, transactionId: id }] = [await ports.vault(), input];
    const message = await transact(ports.table, async (unit) => {
      const stored = await unit.read(simulationRef(id));
      if (!stored) throw notFound('transaction-not-found', 'no simulated transaction has that id');
      const { message: original, outcome } = stored.completion ?? stored.first;
      if (!outcome) throw conflict('not-approved', 'that transaction was not approved');
      if (kind === 'completion' && (!stored.isHold || stored.completion)) {
        throw conflict('not-a-hold', 'that transaction is not a hold, or has been completed');
      }
      const minor = (input.kind === 'completion' && input.amountMinor) || stored.amount.minor;
      const sale = saleOf(vault.decrypt(stored.encryptedPan, id), { ...stored, amount: { ...stored.amount, minor } });
      const first = { request: opened(vault, peer, id, original), outcome };
      const request = composed(kind, samples[kind].next, { dialect: peer.dialect, sale, first, stamp: peer.stamp() });
      audit(unit, by, kind, id);
      return sealed(vault, peer, id, request);
    });
    // A completion that is reversed leaves its hold standing again.
    return send(ports, peer, { id, message }, (sent) => ({ completion: kind === 'completion' ? sent : undefined }));
  }),
);
