import { registerHooks } from 'node:module';

/**
 * Bugs to put into the product, one at a time: the file, a piece of its text, what takes its place, and the dialect
 * to hunt it in, unless that is `iso87-ascii`.
 */
export const plantedBugs = {
  'reversal-leaves-no-tombstone': ['functions/reversal/match-reversal.ts', 'tombstonesFor(change, named)', '[]'],
  'void-leaves-no-tombstone': [
    'shared/ledger/rules/reversal.ts',
    'isSettled || isFull ||',
    'isSettled || isFull || attempts.length === 0 ||',
  ],
  'void-ignores-other-copies': [
    'shared/ledger/rules/reversal.ts',
    'remaining.length > 0 || attempts.length',
    'attempts.length',
  ],
  'debit-has-no-condition': ['shared/ledger/accounts.ts', 'withinFunds && availableMinor < 0n', 'false'],
  'card-is-not-written': ['shared/ledger/write-booking.ts', 'if (booking.card) put', 'if (false) put'],
  'reply-before-commit': [
    'shared/platform/table/turns.ts',
    'if (await unit.commit()) return value;',
    'unit.commit().catch(() => {}); return value;',
  ],
  'closed-day-takes-commits': ['shared/ledger/totals/shard-items.ts', "whileOpen ? 'closed' : undefined", 'undefined'],
  'void-stays-in-totals': ['shared/ledger/rules/reversal.ts', 'tallies: negateTallies(tallies),', 'tallies: {},'],
  'totals-overtake-voids': [
    'edge/core/time-out-reversals.ts',
    'if (this.#unconfirmed.size === 0) open();',
    'if (true) open();',
  ],
  'system-error-is-not-voided': ['edge/core/attempts.ts', 'answer && !reply?.provisional &&', 'answer &&'],
  'any-repeat-is-refused': ['edge/core/first-copies.ts', 'if (isRepeat) return', 'if (isRepeat) return true ||'],
  'deadline-is-not-checked': ['shared/ledger/authorize.ts', 'nowMs >= arrival.deadlineAtMs', 'false'],
  'identity-lacks-the-time': [
    'shared/dialects/networks/iso87/profile.ts',
    "'mti', ...trace]",
    "'mti', ...trace.slice(1)]",
  ],
  'own-reversal-keeps-the-fees': ['shared/switch/issuer-fees.ts', '? givenBack(fees) :', '? [] :'],
  'overtaking-fee-is-lost': ['shared/ledger/rules/replacement-amount.ts', 'stated.length > 0', 'false'],
  'charged-fee-is-never-lowered': ['shared/ledger/rules/surcharges.ts', 'change.partial?.surcharges ?? []', '[]'],
  'what-stands-is-billed-at-par': ['shared/ledger/rules/replacement-amount.ts', '?? share.billed', '?? partial.minor'],
  'reversed-incremental-stays': [
    'shared/ledger/rules/follow.ts',
    '({ id }) => id !== follower.id',
    "({ id, kind }) => id !== follower.id || kind === 'incremental'",
  ],
  'overtaken-hold-keeps-its-fees': ['shared/switch/upstream.ts', '!known || fees.length === 0', 'true'],
  'upstream-reversal-is-not-counted': ['shared/switch/upstream.ts', 'this.outbox.count(change.tallies)', '{}'],
  'iso93-reads-what-is-undone-as-what-stands': [
    'shared/dialects/networks/iso93/messages.ts',
    "partial: 'undone'",
    "partial: 'stands'",
    'iso93-ascii',
  ],
  'smartvista-stand-in-spares-its-request': [
    'shared/dialects/networks/smartvista/messages.ts',
    'keys: { ...rule.keys, standsInFor }',
    'keys: rule.keys',
    'smartvista',
  ],
  'mds-cancellation-leaves-the-completion': [
    'shared/dialects/networks/mastercard-mds/card-messages.ts',
    "endsSale: reasonIsNot([...undelivered, '402'])",
    "endsSale: reasonIs('454')",
    'mastercard-mds',
  ],
  'hypercom-void-cannot-be-taken-back': [
    'shared/dialects/networks/hypercom/messages.ts',
    ', revocableAs: voidKey',
    '',
    'hypercom',
  ],
  'postbridge-mac-leaves-out-the-amount': [
    'shared/dialects/networks/postbridge/profile.ts',
    '[2, 3, 4, 7, 11, 39,',
    '[2, 3, 7, 11, 39,',
    'postbridge',
  ],
  'silent-service-approves': [
    'shared/ledger/rules/consultation.ts',
    "(answer ?? fallback) === 'approve'",
    "answer !== 'decline'",
  ],
  'unused-answer-is-not-published': [
    'shared/ledger/authorize.ts',
    'closeUnused(unit, question, consultation, nowMs)',
    'closeQuestion(unit, question)',
  ],
  'result-is-not-in-the-commit': ['api/idempotency.ts', 'if (unit.hasWrites) {', 'if (false) {'],
  'order-has-no-condition': [
    'shared/operations/accounts/post-order.ts',
    'moveAccount(unit, movement, true)',
    'moveAccount(unit, movement, false)',
  ],
  'replacement-forgets-its-spends': ['shared/operations/cards/replace-card.ts', '...inheritanceOf(card),', ''],
  'script-that-ran-is-sent-again': ['shared/cards/script-queue.ts', "outcome === 'applied'", 'false'],
};

export const dialectOf = (name) => plantedBugs[name][3] ?? 'iso87-ascii';

export function patched(name, source) {
  const [file, right, wrong] = plantedBugs[name];
  const pieces = source.split(right);
  if (pieces.length !== 2) throw new Error(`${name} no longer applies: ${file} must have "${right}" exactly once`);
  return pieces.join(wrong);
}

/** Patches the file as it is loaded, so call it before anything imports the product. */
export function plant(name) {
  if (!Object.hasOwn(plantedBugs, name)) throw new Error(`there is no planted bug named ${name}`);
  const target = new URL(`../../${plantedBugs[name][0]}`, import.meta.url).href;
  registerHooks({
    load(url, context, nextLoad) {
      const loaded = nextLoad(url, context);
      return url === target ? { ...loaded, source: patched(name, Buffer.from(loaded.source).toString()) } : loaded;
    },
  });
}
