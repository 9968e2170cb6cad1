import { isDeepStrictEqual } from 'node:util';
import { type Card, productOf } from '../../shared/cards/card.ts';
import { importedCard } from '../../shared/cards/card-file/imported-card.ts';
import { productByPrefix } from '../../shared/cards/card-file/product-by-prefix.ts';
import { cardRef } from '../../shared/cards/card-items.ts';
import { keptLoss, updateCard } from '../../shared/cards/card-update.ts';
import { withKeptPan } from '../../shared/cards/kept-pan.ts';
import { keepingLoss } from '../../shared/cards/loss.ts';
import { addCards } from '../../shared/cards/new-cards.ts';
import type { HostPorts } from '../../shared/cards/ports.ts';
import { accountRef, accountRegister, openAccount } from '../../shared/ledger/accounts.ts';
import { idempotently } from '../../shared/ledger/idempotency.ts';
import type { PlainOutcome } from '../../shared/model/plain-outcome.ts';
import type { Result } from '../../shared/model/result.ts';
import type { FileUpdate } from '../../shared/model/service-request.ts';
import type { Verdicts } from '../../shared/model/verdicts.ts';
import { type AuditRecord, writeAuditRecord } from '../../shared/platform/audit-records.ts';
import type { UnitOfWork } from '../../shared/platform/table/unit-of-work.ts';
import { routedCardRef } from '../../shared/switch/forwardings.ts';
import { onwardRoute, routeOf } from '../../shared/switch/routes.ts';

interface Job {
  readonly ports: HostPorts;
  readonly unit: UnitOfWork;
  readonly link: string;
  readonly cardId: string;
  readonly request: FileUpdate;
  readonly verdicts: Verdicts;
}

const noCurrency = '999';

function recordUpdate({ ports, unit, link, cardId }: Job, detail: AuditRecord['detail']): void {
  writeAuditRecord(unit, { actor: `link ${link}`, action: 'file-update', subject: cardId, detail, atMs: ports.now() });
}

/** An issuer lists the cards that we must not stand in for. We keep nothing else of them. */
async function listRoutedCard(job: Job): Promise<Result> {
  const { status, record, resetsPinTries } = job.request;
  if (record || resetsPinTries || job.verdicts.pin) return 'unsupported-transaction';
  if (status === undefined) return 'acknowledged';
  const ref = routedCardRef(job.cardId);
  const before = await job.unit.read(ref);
  const kept = before && keptLoss(before.status, job.request);
  if (kept) return kept;
  const after = keepingLoss(before?.status ?? 'active', status);
  job.unit.put(ref, { spends: [], ...before, status: after });
  recordUpdate(job, { status: after });
  return 'acknowledged';
}

async function addCard(job: Job): Promise<Result> {
  const { ports, unit, link, cardId, request } = job;
  const { pan, record: { currency, expiry, ...parts } = {} } = request;
  const product = onwardRoute(ports.config, pan, link) ? undefined : productByPrefix(pan, ports.config.products);
  if (currency === undefined || product === undefined || ports.config.products[product]?.retired) return 'unknown-card';
  if (currency === noCurrency) return 'unsupported-currency';
  if (expiry === undefined) return 'card-expired';
  if (await unit.read(accountRef(cardId))) return 'unknown-account';
  openAccount(unit, cardId, { minor: 0n, currency }, ports.now());
  accountRegister.add(unit, [cardId], ports.now());
  const card = importedCard(cardId, { ...parts, pan, expiry, currency, product }, undefined);
  addCards(unit, [withKeptPan(await ports.vault(), card, pan)], ports.now());
  recordUpdate(job, { added: product });
  return 'acknowledged';
}

function changeCard(job: Job, before: Card): Result {
  const { ports, unit, request } = job;
  const { card, refusal } = updateCard(before, request, productOf(ports.config, before), job.verdicts, ports.now());
  // The commit depends on the card's item. Otherwise a right PIN among many guesses sent at once could pass after the
  // wrong ones had used up the tries.
  if (isDeepStrictEqual(card, before)) unit.check(cardRef(card.id));
  else unit.put(cardRef(card.id), card);
  if (refusal) return refusal;
  if (request.status) recordUpdate(job, { status: card.status });
  if (request.resetsPinTries) recordUpdate(job, { wrongPins: before.wrongPins });
  if (request.record) recordUpdate(job, { changed: 'record' });
  return 'acknowledged';
}

/** It is idempotent, so the late repeat of a block cannot cancel the unblock that followed it. */
export const updateCardFile = (
  ports: HostPorts,
  request: FileUpdate,
  link: string,
  verdicts: Verdicts = {},
): Promise<PlainOutcome> =>
  idempotently(ports, link, request, async ({ unit, vault }) => {
    const job = { ports, unit, link, cardId: vault.cardId(request.pan), request, verdicts };
    if (routeOf(ports.config, request.pan)?.to === link) return { result: await listRoutedCard(job) };
    const card = await unit.read(cardRef(job.cardId));
    return { result: card ? changeCard(job, card) : await addCard(job) };
  });
