import { Tabbed } from '../../parts/tabbed.tsx';
import { DeadLetters } from './dead-letters.tsx';
import { DisputePage } from './dispute.tsx';
import { Disputes } from './disputes.tsx';
import { ExceptionItems } from './exception-items.tsx';
import { FailedWebhooks } from './failed-webhooks.tsx';
import { ParkedAdvices } from './parked-advices.tsx';
import { SuspenseItemPage, SuspenseItems } from './suspense.tsx';

const tabs = [
  { label: 'Exception items', View: ExceptionItems },
  { label: 'Suspense', part: 'suspense', View: SuspenseItems, Detail: SuspenseItemPage },
  { label: 'Disputes', part: 'disputes', View: Disputes, Detail: DisputePage },
  { label: 'Parked advices', part: 'parked', View: ParkedAdvices },
  { label: 'Dead letters', part: 'dead-letters', View: DeadLetters },
  { label: 'Failed webhooks', part: 'webhooks', View: FailedWebhooks },
];

export default function Screen() {
  return <Tabbed title="Work queues" summary="What the host could not finish without a person." tabs={tabs} />;
}
