import type { IsoMessage } from '../../../iso8583/message.ts';
import { unlessMalformed } from '../../../iso8583/wire-error.ts';
import type { HostRequest } from '../../../model/request.ts';
import type { View } from '../access/view.ts';

// A peer may copy card data into a field that is not meant for it. This module removes it before we store it.

const secretPlaces = ['track1', 'track2', 'pinBlock', 'newPinBlock'] as const;
/** Anything shorter could be there by chance. */
const shortestSecret = 12;
/** `maskFreeText` hides runs of this many digits. */
const shortestRun = 13;

/** The parts of a request that are stored as the peer wrote them. Its keys are stored as keyed hashes. */
const keptParts = [
  'trace',
  'acceptor',
  'payee',
  'wallet',
  'approvalCode',
  'networkReference',
  'quoteReference',
  'batchOwner',
  'owner',
  'batch',
  'details',
  'reason',
];

export interface Secrets {
  readonly pan: string | undefined;
  /** Tracks and PIN blocks. */
  readonly others: readonly string[];
}

export function secretsOf(view: View): Secrets {
  const isLong = (text: string | undefined): text is string => text !== undefined && text.length >= shortestSecret;
  const pan = unlessMalformed(() => view.text('pan'));
  const others = secretPlaces.map((name) => unlessMalformed(() => view.place(name))).filter(isLong);
  return { pan: isLong(pan) ? pan : undefined, others };
}

function blanked(text: string, secrets: readonly (string | undefined)[], filler: string): string {
  if (text.length < shortestSecret) return text;
  return secrets.reduce<string>(
    (rest, each) => (each ? rest.replaceAll(each, filler.repeat(each.length)) : rest),
    text,
  );
}

/**
 * Overwrites stray secrets with zeros, which fit any field, so that a reply can still echo the field. An account number
 * or echo data may validly hold the PAN, so the PAN is kept wherever the masking of exception items will find it.
 */
export function contextWithout({ pan, others }: Secrets, { book }: View, context: IsoMessage): IsoMessage {
  if (pan === undefined && others.length === 0) return context;
  const fields: IsoMessage['fields'] = {};
  for (const [key, value] of Object.entries(context.fields)) {
    const format = book.codec.wire.fields[Number(key)];
    const escapesMask = (format?.type === 'n' && format.prefix === undefined) || (pan ?? '').length < shortestRun;
    fields[Number(key)] = format?.sensitive ? value : blanked(value, escapesMask ? [...others, pan] : others, '0');
  }
  return { ...context, fields };
}

export function requestWithout({ pan, others }: Secrets, request: HostRequest): HostRequest {
  function hidden(value: unknown): unknown {
    if (typeof value === 'string') return blanked(value, [...others, pan], '*');
    if (typeof value !== 'object' || value === null) return value;
    // A payee's reference may rightly be a card number, and must reach the issuer. It is masked where it is stored.
    const parts = Object.entries(value).map(([name, each]) => [name, name === 'reference' ? each : hidden(each)]);
    return Object.fromEntries(parts);
  }
  const kept = Object.entries(request).filter(([name]) => keptParts.includes(name));
  return { ...request, ...Object.fromEntries(kept.map(([name, value]) => [name, hidden(value)])) };
}
