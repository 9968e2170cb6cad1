import type { WebhookMessage } from '../../events/webhook-messages.ts';
import type { HttpClient } from '../../shared/platform/http/http-client.ts';
import type { TablePorts } from '../../shared/platform/ports.ts';

export interface SenderPorts extends Pick<TablePorts, 'table' | 'now' | 'log'> {
  readonly http: HttpClient;
  readonly unwrapSecret: (webhookId: string, wrapped: string) => Promise<string>;
  readonly enqueue: (message: WebhookMessage, delaySeconds?: number) => Promise<void>;
  readonly sleep: (delayMs: number) => Promise<void>;
  readonly random: () => number;
}
