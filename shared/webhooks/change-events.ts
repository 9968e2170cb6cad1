import { hash } from 'node:crypto';
import type { AuditRecord } from '../platform/audit-records.ts';

// An event that is no journal entry is derived from the audit record that its change commits. To add one, write an
// audit record, name the type here, and give the record's action a line in `byAction`.

export const changeEventTypes = {
  'card.issued': "A card was issued, or added by a peer's file update.",
  'card.activated': 'A card was activated.',
  'card.frozen': 'A card was frozen, or blocked by a peer.',
  'card.unfrozen': 'A card was made active again.',
  'card.reported': 'A card was reported lost or stolen.',
  'card.closed': 'A card was closed.',
  'card.replaced': 'A card was replaced by one with a new number.',
  'card.renewed': 'A card was given a new expiry date.',
  'card.pin-set': "A card's PIN was set.",
  'card.pin-unblocked': "A card's count of wrong PINs was reset.",
  'card.revealed': "A card's number was shown, or given to a card bureau.",
  'card.updated': 'Something else about a card was changed.',
  'rules.set': 'The rules of a card, an account or a product were set.',
  'rules.cleared': 'The rules of a card, an account or a product were removed.',
  'rules.draft-started': 'A draft of rules began to run in shadow.',
  'rules.draft-withdrawn': 'A draft of rules was dropped.',
  'webhook.disabled': 'A subscription was disabled, by an operator or because its endpoint answered 410.',
} as const;
type ChangeEventType = keyof typeof changeEventTypes;

type Detail = AuditRecord['detail'];

const byStatus: Readonly<Record<string, ChangeEventType>> = {
  blocked: 'card.frozen',
  lost: 'card.reported',
  stolen: 'card.reported',
  closed: 'card.closed',
  active: 'card.unfrozen',
  inactive: 'card.unfrozen',
};

function ofStatus({ from, to, status = to }: Detail): ChangeEventType {
  if (status === from && (from === 'active' || from === 'inactive')) return 'card.pin-unblocked';
  if (status === 'active' && from === 'inactive') return 'card.activated';
  return byStatus[`${status}`] ?? 'card.updated';
}

function ofFileUpdate(detail: Detail): ChangeEventType {
  if ('added' in detail) return 'card.issued';
  return 'wrongPins' in detail ? 'card.pin-unblocked' : ofStatus(detail);
}

const byAction: Readonly<Record<string, ChangeEventType | ((detail: Detail) => ChangeEventType | undefined)>> = {
  'cards issue': 'card.issued',
  'cards replace': 'card.replaced',
  'cards renew': 'card.renewed',
  'cards set-pin': 'card.pin-set',
  'cards unblock-pin': 'card.pin-unblocked',
  'cards reveal': 'card.revealed',
  'cards personalization': 'card.revealed',
  // The record with `rows` is about the file, and not about a card.
  'cards import': (detail) => ('rows' in detail ? undefined : 'card.updated'),
  'file-update': ofFileUpdate,
  'rules set': 'rules.set',
  'rules promote': 'rules.set',
  'rules clear': 'rules.cleared',
  'rules shadow': 'rules.draft-started',
  'rules withdraw': 'rules.draft-withdrawn',
  'webhooks disable': 'webhook.disabled',
};

const isAboutCard = ({ action, subject }: AuditRecord) => action.startsWith('cards ') && /^[\w-]{24}$/.test(subject);

function typeOf(record: AuditRecord): ChangeEventType | undefined {
  const given = byAction[record.action] ?? (isAboutCard(record) ? ofStatus : undefined);
  return typeof given === 'function' ? given(record.detail) : given;
}

/** It has the five properties that every published event has. `position` is the record's own, and makes the id. */
export function toChangeEvent(record: AuditRecord, position: string) {
  const event = typeOf(record);
  if (event === undefined) return undefined;
  const { atMs, actor, subject, detail } = record;
  return {
    version: 1,
    id: hash('sha256', position, 'base64url').slice(0, 24),
    event,
    at: new Date(atMs).toISOString(),
    balanceChanges: [],
    subject,
    ...(event.startsWith('card.') && { cardId: subject }),
    actor,
    detail,
  };
}
export type ChangeEvent = NonNullable<ReturnType<typeof toChangeEvent>>;
