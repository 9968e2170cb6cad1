import { type Command, InvalidArgumentError, Option } from 'commander';
import {
  listDeliveries,
  resendDelivery,
  sendTestEvent,
  showDelivery,
  showReplay,
  startReplay,
} from '../../shared/operations/webhooks/deliveries.ts';
import {
  changeWebhook,
  createWebhook,
  deleteWebhook,
  listEventTypes,
  listWebhooks,
  rotateWebhookSecret,
  showWebhook,
} from '../../shared/operations/webhooks/subscriptions.ts';
import { parseCount } from '../count-option.ts';
import { type HostOptions, withHostOptions } from '../host.ts';
import { performOn, wholeList } from '../perform.ts';
import { aligned, type ReportOptions, report } from '../report.ts';
import { parseTime } from '../time-option.ts';
import { deliveryRow, describeDelivery, describeReplay, describeSecret, webhookRow } from '../webhook-views.ts';

type Options<More = object> = HostOptions & ReportOptions & More;
type Settings = { url?: string; events?: string[]; description?: string };
type Status = 'pending' | 'delivered' | 'failed';

function parseSeconds(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('Expected a whole number of seconds.');
  return Number(text);
}

const withSettings = (command: Command) =>
  command
    .option('--events <types>', 'event types, or groups such as card.*, parted by commas', (text) => text.split(','))
    .option('--description <text>', 'what it is for');

async function change(id: string, options: Options<Settings>, status?: 'enabled' | 'disabled'): Promise<void> {
  const { url, events: eventTypes, description } = options;
  const webhook = await performOn(options)(changeWebhook, { id, url, eventTypes, description, status });
  await report(options, webhook, aligned([webhookRow(webhook)]));
}

function registerSubscriptions(command: (name: string) => Command, about: (name: string) => Command): void {
  withSettings(command('create').requiredOption('--url <url>', 'where events are posted'))
    .description('Subscribe a URL to events, by default to all, and show its secret this once')
    .action(async ({ url, events: eventTypes, description, ...options }: Options<Settings & { url: string }>) => {
      const made = await performOn(options)(createWebhook, { url, eventTypes, description });
      await report(options, made, describeSecret(made));
    });
  command('list')
    .description('List the webhooks, newest first')
    .action(async (options: Options) => {
      const { data } = await performOn(options)(listWebhooks, wholeList);
      await report(options, data, aligned(data.map(webhookRow)) || 'No webhooks.');
    });
  about('show')
    .description('Show one')
    .action(async (id: string, options: Options) => {
      const webhook = await performOn(options)(showWebhook, { id });
      await report(options, webhook, aligned([webhookRow(webhook)]));
    });
  withSettings(about('change').option('--url <url>', 'where events are posted'))
    .description('Change its URL, event types or description')
    .action((id: string, options: Options<Settings>) => change(id, options));
  about('disable')
    .description('Send nothing more. Its events are logged as failed, and can be replayed')
    .action((id: string, options: Options) => change(id, options, 'disabled'));
  about('enable')
    .description('Send new events again')
    .action((id: string, options: Options) => change(id, options, 'enabled'));
  about('delete')
    .description('Delete it, with its delivery log')
    .action(async (id: string, options: Options) =>
      report(options, await performOn(options)(deleteWebhook, { id }), 'Deleted.'),
    );
  about('rotate-secret')
    .description('Make a new secret, and show it this once')
    .option('--overlap-seconds <n>', 'how long the old one signs too (default: a day)', parseSeconds)
    .action(async (id: string, { overlapSeconds, ...options }: Options<{ overlapSeconds?: number }>) => {
      const rotated = await performOn(options)(rotateWebhookSecret, { id, overlapSeconds });
      await report(options, rotated, describeSecret(rotated));
    });
  command('event-types')
    .description('List the types of event')
    .action(async (options: Options) => {
      const { data } = await performOn(options)(listEventTypes, wholeList);
      await report(options, data, aligned(data.map(({ type, description }) => [type, description])));
    });
}

function registerDeliveries(about: (name: string) => Command): void {
  about('test')
    .description('Send a test event')
    .action(async (id: string, options: Options) => {
      const delivery = await performOn(options)(sendTestEvent, { id });
      await report(options, delivery, aligned([deliveryRow(delivery)]));
    });
  about('deliveries')
    .description('List its latest deliveries, newest first')
    .addOption(new Option('--status <status>', 'only these').choices(['pending', 'delivered', 'failed']))
    .option('--limit <n>', 'at most so many', parseCount, 50)
    .action(async (id: string, { status, limit, ...options }: Options<{ status?: Status; limit: number }>) => {
      const perform = performOn(options);
      let page = await perform(listDeliveries, { id, status, limit });
      const found = [...page.data];
      while (page.nextCursor !== null && found.length < limit) {
        page = await perform(listDeliveries, { id, status, limit, cursor: page.nextCursor });
        found.push(...page.data.slice(0, limit - found.length));
      }
      await report(options, found, aligned(found.map(deliveryRow)) || 'No deliveries.');
    });
  for (const [name, description, operation] of [
    ['delivery', 'Show a delivery, with its attempts and its body', showDelivery],
    ['resend', 'Send a delivery again', resendDelivery],
  ] as const) {
    about(name)
      .description(description)
      .argument('<delivery>', "the delivery's id")
      .action(async (id: string, deliveryId: string, options: Options) => {
        const delivery = await performOn(options)(operation, { id, deliveryId });
        await report(options, delivery, describeDelivery(delivery));
      });
  }
  about('replay')
    .description('Send the logged deliveries of a span of time again')
    .requiredOption('--since <time>', 'the first moment, such as 2026-12-21T09:30:00Z', parseTime)
    .option('--until <time>', 'the first moment that is left out (default: now)', parseTime)
    .option('--only-failed', 'leave out those that are delivered or pending')
    .action(async (id: string, options: Options<{ since: string; until?: string; onlyFailed?: boolean }>) => {
      const { since: from, until: to, onlyFailed } = options;
      const replay = await performOn(options)(startReplay, { id, from, to, onlyFailed });
      await report(options, replay, describeReplay(replay));
    });
  about('show-replay')
    .description('Show how far a replay is')
    .argument('<replay>', "the replay's id")
    .action(async (id: string, replayId: string, options: Options) => {
      const replay = await performOn(options)(showReplay, { id, replayId });
      await report(options, replay, describeReplay(replay));
    });
}

export function register(program: Command): void {
  const webhooks = program.command('webhooks').description('Have events posted to your own URLs');
  const command = (name: string) =>
    withHostOptions(webhooks.command(name)).option('--json', 'print the result as JSON');
  const about = (name: string) => command(name).argument('<id>', "the webhook's id");
  registerSubscriptions(command, about);
  registerDeliveries(about);
}
