import { unlessMalformed } from '../../../iso8583/wire-error.ts';
import type { Outcome } from '../../../model/outcome.ts';
import { dayMs } from '../../../platform/dates.ts';
import type { Draft } from '../../engine/access/draft.ts';
import { Refusal } from '../../engine/access/refusal.ts';
import type { View } from '../../engine/access/view.ts';
import type { Hooks, Mapped } from '../../engine/dialect.ts';
import type { Outgoing } from '../../engine/link-dialect.ts';
import { withLooseLayouts } from '../../engine/loose-layouts.ts';
import { cannotCarry } from '../../engine/writing/compose-card.ts';
import { fitAcquirerId } from './acquirer-id.ts';
import { isNoClearing } from './card-messages.ts';
import { issuerCodes } from './codes.ts';

const provinces = 'AB BC MB NB NF NL NS NT NU ON PE PQ QC SK YT'.split(' ');

const hasStrayChipData = (view: View) => view.text(55) !== undefined && view.text('22.panEntryMode') !== '05';

/** Two letters in field 43 are a state or a province: CA is California. */
function countryOfState(view: View): string | undefined {
  const region = view.text('43.region');
  if (region?.length !== 2) return undefined;
  return provinces.includes(region) ? 'CA' : 'US';
}

/** In network management, field 2 is a processor's id. */
const cardOf = (view: View) => (/^0[24]/.test(view.rule.mti) ? view.text(2) : undefined);

function adjustRequest(mapped: Mapped, view: View): Mapped {
  const { request, credentials } = mapped;
  if (request.kind === 'notice') return { request: { ...request, pan: cardOf(view) } };
  if (request.kind !== 'authorization' && request.kind !== 'advice') return mapped;
  if (request.kind === 'authorization') {
    if (hasStrayChipData(view)) throw view.formatError(22, 'chip data needs entry mode 05');
    if (view.text(112)) throw new Refusal('unsupported-transaction', 112, 'instalments are not offered');
  }
  const acceptor = { ...request.acceptor, country: countryOfState(view) ?? request.acceptor.country };
  // Where there is a track 1, the switch has built track 2 from it.
  const genuine = credentials?.track1 ? { ...credentials, track2: undefined } : credentials;
  if (request.kind === 'authorization') return { request: { ...request, acceptor }, credentials: genuine };
  // A completion keeps the trace and serial numbers of its stand-in advice, and a possible duplicate could be either.
  const sharesIdentity = view.text('60.reason') !== '250' || !view.holds([isNoClearing]);
  return { request: { ...request, acceptor, sharesIdentity }, credentials: genuine };
}

function adjustReply(reply: Draft, request: View, { relayed }: Outcome): void {
  fitAcquirerId(reply);
  if (reply.rule.means.kind !== 'authorization') return;
  if (relayed && !issuerCodes.includes(reply.text(39) ?? '')) reply.put(39, '57');
  // No field carries the address, so a check of it can only be unavailable.
  if (unlessMalformed(() => request.text('48.tags.82'))) reply.put(48, `${request.text('48.category') ?? ' '}8301U`);
}

/** We play the role of the switch here, so we assign the serial number. */
function putSerial(draft: Draft, { stan, nowMs }: Outgoing): void {
  if (draft.text('63.serial') !== undefined) return;
  const day = String(Math.floor(nowMs / dayMs) % 1_000).padStart(3, '0');
  const network = draft.rule.mti.startsWith('08') ? '  ' : (draft.text('63.network') ?? 'MS');
  draft.put(63, `${network}0${day}${stan.padStart(6, '0')}`);
}

function completeCardMessage(draft: Draft, { request, nowMs }: Outgoing): void {
  if (hasStrayChipData(draft)) throw cannotCarry(draft, 'chip data that was not read by contact');
  const defaults = { 12: { time: 'hhmmss' }, 13: { time: 'MMDD' }, 15: { time: 'MMDD' }, 43: { text: 'UNKNOWN' } };
  for (const [field, fill] of Object.entries(defaults))
    draft.fill({ [field]: { ...fill, ifAbsent: true } }, draft, nowMs);
  draft.put(61, (draft.text(61) ?? '').padEnd(11, '0'));
  if (draft.text('22.panEntryMode') === '05' && draft.text(23) === undefined) draft.put(23, '000');
  if (request.kind !== 'advice') return;
  // An advice of our own decision has no other message to name.
  if (request.follows) draft.put('60.reason', '290');
  else draft.fill(draft.rule.quotes, draft, nowMs);
}

function adjustOutgoing(draft: Draft, outgoing: Outgoing): void {
  const { request } = outgoing;
  putSerial(draft, outgoing);
  if (/^0[24]/.test(draft.rule.mti)) fitAcquirerId(draft, draft.text(33));
  if (request.kind === 'authorization' || request.kind === 'advice') completeCardMessage(draft, outgoing);
  if (request.kind === 'reversal' && request.partial) draft.put('60.reason', '451');
  if (request.kind === 'key-change') {
    draft.put('48:9-10', '00');
    draft.put('48:27-42', request.keys[0]?.checkValue?.slice(0, 4).padEnd(16, '0'));
  }
}

export const mdsHooks: Hooks = {
  codec: (standard) => withLooseLayouts(standard, [48]),
  request: adjustRequest,
  reply: adjustReply,
  compose: adjustOutgoing,
};
