import { answer, misrouted, type Stage } from '../../events/stage.ts';
import { takeChipReport } from '../../shared/cards/chip-report.ts';
import { closeAbandoned } from '../../shared/ledger/decision-service/open-questions.ts';
import type { SafPorts } from '../../shared/switch/ports.ts';
import { expireHolds } from './expire-holds.ts';
import { matchReversal } from './match-reversal.ts';
import { reverseReplacedRequest } from './replaced-request.ts';
import { reverseTimedOut } from './reverse-timed-out.ts';
import { revokeVoid } from './revoke-void.ts';

export const reversalStage =
  (ports: SafPorts): Stage =>
  async (event) => {
    if (event.type === 'tick')
      return (await Promise.all([expireHolds(ports), closeAbandoned(ports)])).includes(true) ? [event] : [];
    if (event.type === 'void') {
      await reverseTimedOut(ports, event);
      return [{ type: 'voided', attempt: event.attempt }];
    }
    if (event.type === 'request' && event.request.kind === 'advice') {
      await reverseReplacedRequest(ports, event.request, event);
      return [
        { ...event, request: { ...event.request, standsInFor: undefined, stoodInFor: event.request.standsInFor } },
      ];
    }
    if (event.type !== 'request' || event.request.kind !== 'reversal') return misrouted(event);
    await takeChipReport(ports, event.attempt, event.verdicts);
    const outcome = await (event.request.revokes ? revokeVoid : matchReversal)(ports, event.request, event);
    if (outcome.result === 'original-not-found' && event.request.reason !== 'never-sent') {
      ports.log.event('reversal-unmatched', { correlationId: event.attempt.id, link: event.attempt.link });
    }
    return [answer(event, outcome)];
  };
