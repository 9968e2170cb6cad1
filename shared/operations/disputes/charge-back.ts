import * as z from 'zod';
import { saleOf } from '../../clearing/chargeback-record.ts';
import { linkOf } from '../../config/config.ts';
import { compileLink } from '../../dialects/compile-link.ts';
import { today } from '../../disputes/book-step.ts';
import { joinOpenFile } from '../../disputes/chargeback-files.ts';
import { expectStillDisputable } from '../../disputes/disputable.ts';
import { chargebackReference, chargebackRouteSchema, converted, type Dispute } from '../../disputes/dispute.ts';
import { chargeBack, unconfirmed } from '../../disputes/steps.ts';
import { invalid } from '../../platform/refusal.ts';
import { bookClaim } from '../../switch/claims.ts';
import { asWorded } from '../../switch/originate.ts';
import { Outbox } from '../../switch/store-and-forward/outbox.ts';
import { findLinkInUse } from '../links/find-link.ts';
import { operation } from '../operation.ts';
import { disputeIdInput, findDispute, type StepWork, type Taken, takeStep } from './take-step.ts';

const chargebackSchema = disputeIdInput.extend({
  /** The network's own code. */
  reasonCode: z.string().regex(/^[0-9A-Za-z.]{1,6}$/, 'expected up to 6 letters, digits and dots'),
  /** Without it, the link if its dialect has a chargeback, and else a file. */
  via: chargebackRouteSchema.optional(),
  /** Further values that the network asks for on the link, by field number. */
  fields: z.record(z.string().regex(/^\d{1,3}$/), z.string().max(999)).optional(),
});
type Order = z.infer<typeof chargebackSchema>;

const hasChargeback = ({ ports }: StepWork, link: string): boolean =>
  Object.values(compileLink(linkOf(ports.config, link)).checked.profile.messages).some(
    (rule) => rule && rule.means.kind === 'chargeback',
  );

async function onLink(work: StepWork, before: Dispute, { reasonCode, fields }: Order): Promise<Taken> {
  const { ports, unit, vault } = work;
  const { id: disputeId, link, type, transactionId, amounts } = before;
  const messageId = vault.digest('chargeback', disputeId);
  const step = chargeBack(before, { via: 'link', reasonCode, reference: chargebackReference(disputeId), messageId });
  findLinkInUse(ports.config, link);
  const { pan, sale } = await saleOf(ports.table, unit, vault, before);
  const amount = converted(before, amounts.billed, 'settled');
  const claim = { kind: 'chargeback', pan, type, amount, reason: reasonCode, sale } as const;
  const outbox = new Outbox(ports, work, link);
  const composed = await outbox.compose([
    { request: claim, carried: fields, prefer: { advice: true, byIssuer: true } },
  ]);
  if ('fault' in composed) {
    const advice = "give one of the dialect's own reason codes, or send the chargeback via a file";
    throw invalid('not-in-dialect', `${composed.fault.replace(/^Error: /, '')}: ${advice}`);
  }
  const worded = asWorded(claim, outbox.dialect, composed.message);
  const read = outbox.dialect.read(outbox.dialect.codec.pack(composed.message));
  const said = read.kind === 'request' && read.request.kind === 'chargeback' ? read.request : undefined;
  const isChanged = said && (said.pan !== pan || said.amount.minor !== amount.minor || said.type !== type);
  if (isChanged || (worded.kind === 'chargeback' && worded.cancels)) {
    throw invalid('invalid-fields', 'the fields make it something other than this chargeback', { property: 'fields' });
  }
  const { tallies } = bookClaim(worded);
  const place = await today(ports, work, before, tallies);
  const counted = { shard: place.shard, tallies };
  const about = { id: messageId, topic: 'chargeback', amount, transactionId, disputeId, counted };
  const { trace } = await outbox.store(about, composed);
  return { before, step, occasion: { ...place, isCounted: true, trace } };
}

async function inFile({ ports, unit, vault }: StepWork, before: Dispute, { reasonCode }: Order): Promise<Taken> {
  const chargeback = { via: 'file', reasonCode, reference: chargebackReference(before.id) } as const;
  const { after, ...step } = chargeBack(before, chargeback);
  if (!/^\d{4}$/.test(reasonCode)) {
    throw invalid('invalid-reason-code', 'a reason code in an IPM file has four digits', { property: 'reasonCode' });
  }
  // A file that has been closed cannot leave a chargeback out, so the card's number must be at hand now.
  await saleOf(ports.table, unit, vault, before);
  const fileNumber = await joinOpenFile(unit, before.link);
  return { before, step: { ...step, after: { ...after, chargeback: { ...chargeback, fileNumber } } } };
}

/** Claims the disputed amount from the network. It decrypts the card's number, unless it was filed elsewhere. */
export const chargeBackDispute = operation(chargebackSchema, (host, by, order) =>
  takeStep(host, by, async (work) => {
    const found = await findDispute(work.unit, order.id);
    const { reasonCode, fields, via = hasChargeback(work, found.link) ? 'link' : 'file' } = order;
    if (fields && via !== 'link') throw invalid('invalid-fields', 'only a message has fields', { property: 'fields' });
    const posted = found.status === 'open' && (await expectStillDisputable(work.ports.table, work.unit, found));
    const before = { ...found, ...posted };
    if (via !== 'elsewhere') return (via === 'link' ? onLink : inFile)(work, before, order);
    const step = chargeBack(before, { via, reasonCode, reference: chargebackReference(before.id) });
    return { before, step: unconfirmed('chargeback', step) };
  }),
);
