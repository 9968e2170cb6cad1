import { hash } from 'node:crypto';
import type { IsoMessage } from '../../../iso8583/message.ts';
import type { HostRequest } from '../../../model/request.ts';
import { neededKeys } from '../access/keys.ts';
import { Refusal } from '../access/refusal.ts';
import type { View } from '../access/view.ts';
import type { Mapped } from '../dialect.ts';
import type { Reference } from '../profile/reference.ts';
import { readCredentials, readKeySerialNumber, readPin } from './card.ts';
import { type Identification, readCardTransaction, readReversal } from './card-requests.ts';
import { readChargeback, readDisputed, readFeeCollection } from './claims.ts';
import { withRateChecked } from './conversion.ts';
import { readFileUpdate, readNetwork, readTotals } from './link-requests.ts';
import { readBatchUpload, readTerminalRequest } from './terminal-requests.ts';
import { withTrackJudged } from './unreliable-track.ts';

/** What the rule requires and the message lacks. */
export function missingPlaces(view: View): Reference[] {
  return view.rule.required.flatMap((entry) => {
    const { needs, when } = typeof entry === 'object' && 'needs' in entry ? entry : { needs: entry, when: [] };
    return view.holds(when) && view.text(needs) === undefined ? [needs] : [];
  });
}

function identify(view: View, { fields }: IsoMessage): Identification {
  const { changesInRepeat } = view.book.profile;
  // The PAN may be in a track alone, and a dialect's identity need not hold it.
  let contents = view.text('pan') ?? '';
  for (const [field, value] of Object.entries(fields)) {
    if (!changesInRepeat.includes(Number(field))) contents += `|${field}:${value.length}:${value}`;
  }
  return {
    identity: neededKeys(view, 'identity')[0],
    fingerprint: hash('sha256', contents),
    trace: {
      mti: view.message.mti,
      stan: view.place('stan'),
      rrn: view.place('rrn'),
      transmittedAt: view.place('transmittedAt'),
    },
  };
}

function readRequest(view: View, withoutSecrets: IsoMessage): HostRequest {
  const { means, when } = view.rule;
  if (means.kind === 'unsupported' || !view.holds(when)) {
    throw new Refusal('unsupported-transaction', view.fieldOf(when[0]?.at), 'not a request that this host serves');
  }
  const identification = identify(view, withoutSecrets);
  switch (means.kind) {
    case 'authorization':
    case 'advice':
      return readCardTransaction(view, means, identification);
    case 'reversal':
      return readReversal(view, means, identification);
    case 'totals':
      return readTotals(view, means, identification);
    case 'network':
      return readNetwork(view, means, identification);
    case 'terminal':
      return readTerminalRequest(view, means, identification);
    case 'banking': {
      const asked = view.book.hooks.banking?.(view);
      if (!asked) throw new Refusal('unsupported-transaction', 0, 'the dialect has no banking hook');
      return { kind: 'banking', ...identification, ...asked };
    }
    case 'batch-upload':
      return readBatchUpload(view, identification);
    case 'file-update':
      return readFileUpdate(view, means, identification);
    case 'chargeback':
      return readChargeback(view, identification);
    case 'fee-collection':
      return readFeeCollection(view, identification);
    case 'notice':
      return { kind: 'notice', ...identification, topic: means.topic, ...readDisputed(view, means) };
  }
}

function readPresented(view: View, request: HostRequest): Mapped['credentials'] {
  if (request.kind === 'authorization') return readCredentials(view);
  // Only an update that unblocks a card needs its PIN. A wrong PIN must not stop a card from being blocked.
  const opensCard = request.kind === 'file-update' && (request.status === 'active' || request.resetsPinTries);
  return opensCard ? readPin(view) : readKeySerialNumber(view);
}

/** Throws a `Refusal`, or the `WireError` of a composite that it had to look into. */
export function mapRequest(view: View, withoutSecrets: IsoMessage): Mapped {
  const [missing] = missingPlaces(view);
  if (missing !== undefined) throw view.formatError(missing, 'missing');
  const request = readRequest(view, withoutSecrets);
  const read = { request, credentials: readPresented(view, request) };
  const mapped = withTrackJudged(view, withRateChecked(view, view.book.hooks.request?.(read, view) ?? read));
  // The KSN and the password belong to the link, so they are kept even if a hook drops the card's credentials.
  const ksn = read.credentials?.ksn;
  const password = view.marked('needsPassword') ? (view.place('password') ?? '') : undefined;
  if (ksn === undefined && password === undefined) return mapped;
  return { ...mapped, credentials: { ksn, ...mapped.credentials, password } };
}
