import type { EventOf } from '../../events/events.ts';
import { answer, forQueue, misrouted, type Stage } from '../../events/stage.ts';
import { moveDispute } from '../../shared/disputes/peer-message.ts';
import { byContents, idempotently } from '../../shared/ledger/idempotency.ts';
import { raiseException } from '../../shared/ledger/raise-exception.ts';
import type { Outcome } from '../../shared/model/outcome.ts';
import type { SafPorts } from '../../shared/switch/ports.ts';
import { parkRejected } from '../../shared/switch/store-and-forward/acknowledge.ts';
import { setPause } from '../../shared/switch/store-and-forward/advice-pauses.ts';
import { controlTransfer } from './control-transfer.ts';
import { erasePins } from './erase-pins.ts';
import { noteRefusal } from './note-refusal.ts';
import { reportTotals } from './report-totals.ts';
import { composeSignal, signalAnswered } from './signals.ts';
import { updateCardFile } from './update-card-file.ts';

const pauseAdvices = (ports: SafPorts, { attempt, request }: EventOf<'request'>, paused: boolean) =>
  idempotently(ports, attempt.link, byContents(request), async ({ unit }) => {
    await setPause(unit, attempt.link, paused, attempt.receivedAtMs);
    return { result: 'acknowledged' };
  });

async function manage(ports: SafPorts, event: EventOf<'request'>): Promise<Outcome> {
  const { request, context } = event;
  const { link } = event.attempt;
  switch (request.kind) {
    case 'network':
      return { result: 'acknowledged' };
    case 'file-update':
      return updateCardFile(ports, request, link, event.verdicts);
    case 'notice':
      if (request.transfer) return controlTransfer(ports, event, request.transfer);
      if (request.wantsTotals) return reportTotals(ports, event, request.wantsTotals);
      if (request.pausesAdvices !== undefined) return pauseAdvices(ports, event, request.pausesAdvices);
      return idempotently(ports, link, byContents(request), async (action) => {
        const { id, unit, vault } = action;
        if (request.rejects !== undefined) await parkRejected(ports, action, link, request.rejects);
        const { pan, disputed, trace } = request;
        const moved = pan && disputed && (await moveDispute(ports, action, { ...disputed, link, pan, trace }));
        if (moved) return request.outcome ?? { result: 'acknowledged' };
        const detail = request.detail ?? (request.pan && `card ${vault.cardId(request.pan)}`);
        raiseException(ports, unit, { id, link, topic: request.topic, detail, context });
        return request.outcome ?? { result: 'acknowledged' };
      });
    default:
      return misrouted(event);
  }
}

export const networkStage = (ports: SafPorts): Stage =>
  forQueue('network', async (event) => {
    if (event.type === 'request') return [answer(event, await manage(ports, event))];
    if (event.type === 'signal') return [await composeSignal(ports, event)];
    if (event.type === 'response') return signalAnswered(ports, event);
    if (event.type === 'refused') return noteRefusal(ports, event);
    if (event.type !== 'tick') return misrouted(event);
    await erasePins(ports);
    return [];
  });
