import { useAllows } from '../../api/session.ts';
import { Tabbed } from '../../parts/tabbed.tsx';
import { ApiKeys } from './api-keys.tsx';
import { AuditLog } from './audit-log.tsx';
import { Links } from './links.tsx';
import { PaymentKeys } from './payment-keys.tsx';
import { TerminalPage } from './terminal.tsx';
import { Terminals } from './terminals.tsx';
import { WebhookPage } from './webhook.tsx';
import { Webhooks } from './webhooks.tsx';
import './settings.css';

export default function Screen() {
  const tabs = [
    { label: 'Links', View: Links },
    { label: 'Terminals', part: 'terminals', View: Terminals, Detail: TerminalPage },
    { label: 'Webhooks', part: 'webhooks', View: Webhooks, Detail: WebhookPage },
    { label: 'API keys', part: 'api-keys', View: ApiKeys, isHidden: !useAllows()('admin') },
    { label: 'Payment keys', part: 'payment-keys', View: PaymentKeys },
    { label: 'Audit log', part: 'audit', View: AuditLog },
  ];
  return <Tabbed title="Settings" summary="What this host is connected to, and who has changed what." tabs={tabs} />;
}
