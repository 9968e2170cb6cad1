import { isNetworkManagement } from '../shared/iso8583/message.ts';
import { holdsForOneBatch } from '../shared/model/batch-position.ts';
import type { HostRequest } from '../shared/model/request.ts';
import { asksForKeys } from '../shared/model/service-request.ts';
import type { EventOf, PipelineEvent } from './events.ts';
import { type Output, type QueueName, schedules } from './topology.ts';

const owners = {
  authorization: 'risk',
  advice: 'advice',
  reversal: 'reversal',
  totals: 'reconcile',
  'batch-upload': 'reconcile',
  cutover: 'reconcile',
  chargeback: 'reconcile',
  'fee-collection': 'reconcile',
  terminal: 'terminal',
  banking: 'banking',
  network: 'network',
  'key-change': 'keys',
  'key-request': 'keys',
  'file-update': 'network',
  notice: 'network',
} as const satisfies Record<HostRequest['kind'], QueueName>;

function ownerOf(request: HostRequest): QueueName {
  if (request.kind === 'authorization' && request.member) return 'banking';
  if (request.kind === 'authorization' && request.billPayment) return 'terminal';
  if (request.kind === 'advice' && request.standsInFor) return 'reversal';
  return request.kind === 'terminal' && asksForKeys(request) ? 'keys' : owners[request.kind];
}

/**
 * A purchase is admitted by the function that decides it, which saves it a queue hop. A reversal that names it by a key
 * which the terminal may reuse takes the same queue, so that a backlog there cannot let it overtake the purchase.
 */
function admitterOf({ request, isRouted }: EventOf<'admit'>): QueueName {
  if ('member' in request && request.member) return 'banking';
  const isPurchase = request.kind === 'authorization' && !request.payee && !request.billPayment;
  if (!isPurchase && !(request.kind === 'reversal' && holdsForOneBatch(request.identity))) return 'terminal';
  return isRouted ? 'forward' : 'risk';
}

/** An event's destination follows from the event, so no stage names a queue. */
export function route(event: PipelineEvent): Output {
  switch (event.type) {
    case 'frame':
      return 'decode';
    case 'verify':
      return 'crypto';
    case 'request':
      return ownerOf(event.request);
    case 'admit':
      return admitterOf(event);
    case 'forward':
    case 'unsent':
    case 'time-out':
      return 'forward';
    case 'response':
      if (event.keyExchangeId !== undefined) return 'keys';
      return isNetworkManagement(event.context) ? 'network' : 'forward';
    case 'signal':
    case 'refused':
      return 'network';
    case 'retry':
    case 'drain':
      return 'advice-retry';
    case 'clear':
      return 'clearing';
    case 'answer':
    case 'send':
      return 'respond';
    case 'void':
      return 'reversal';
    case 'reply':
    case 'voided':
    case 'outbound':
    case 'signalled':
      return 'edge';
    case 'tick':
      return schedules.find(({ job }) => job === event.job)?.queue ?? 'reversal';
  }
}
