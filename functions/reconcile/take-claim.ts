import type { EventOf } from '../../events/events.ts';
import { moveDispute } from '../../shared/disputes/peer-message.ts';
import { idempotently } from '../../shared/ledger/idempotency.ts';
import type { TotalsPorts } from '../../shared/ledger/ports.ts';
import { raiseException } from '../../shared/ledger/raise-exception.ts';
import { countOnLink } from '../../shared/ledger/totals/count-on-link.ts';
import type { PlainOutcome } from '../../shared/model/plain-outcome.ts';
import type { Chargeback, FeeCollection } from '../../shared/model/settlement-request.ts';
import { bookClaim } from '../../shared/switch/claims.ts';

/** Counts a peer's chargeback or fee collection, and keeps it for operators unless it moves a dispute. */
export function takeClaim(
  ports: TotalsPorts,
  request: Chargeback | FeeCollection,
  { attempt: { link }, context }: EventOf<'request'>,
): Promise<PlainOutcome> {
  return idempotently(ports, link, request, async (action) => {
    const { id, unit, vault } = action;
    const { tallies, entry } = bookClaim(request);
    if (request.kind === 'chargeback') {
      const step = request.cancels ? 'second-presentment' : 'chargeback';
      const message = { ...request, link, step, reasonCode: request.reason, tallies } as const;
      const businessDay = await moveDispute(ports, action, message);
      if (businessDay !== undefined) return { result: 'acknowledged', businessDay };
    }
    const cardId = request.kind === 'chargeback' ? vault.cardId(request.pan) : undefined;
    raiseException(ports, unit, { id, link, topic: request.kind, context });
    const businessDay = await countOnLink(ports, action, link, tallies, { ...entry, id, cardId, trace: request.trace });
    return { result: 'acknowledged', businessDay };
  });
}
