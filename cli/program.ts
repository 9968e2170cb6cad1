import { Command } from 'commander';

interface CommandModule {
  register(program: Command): void;
}

// Loaded on demand, so that `decode` does not wait for the AWS SDK.
const commands: Record<string, () => Promise<CommandModule>> = {
  decode: () => import('./commands/decode.ts'),
  encode: () => import('./commands/encode.ts'),
  dialects: () => import('./commands/dialects.ts'),
  init: () => import('./commands/init.ts'),
  dev: () => import('./commands/dev.ts'),
  localstack: () => import('./commands/localstack.ts'),
  demo: () => import('./commands/demo.ts'),
  send: () => import('./commands/send.ts'),
  simulate: () => import('./commands/simulate.ts'),
  load: () => import('./commands/load.ts'),
  cards: () => import('./commands/cards.ts'),
  accounts: () => import('./commands/accounts.ts'),
  products: () => import('./commands/products.ts'),
  'api-keys': () => import('./commands/api-keys.ts'),
  console: () => import('./commands/console.ts'),
  transactions: () => import('./commands/transactions.ts'),
  changes: () => import('./commands/changes.ts'),
  terminals: () => import('./commands/terminals.ts'),
  members: () => import('./commands/members.ts'),
  keys: () => import('./commands/keys.ts'),
  scripts: () => import('./commands/scripts.ts'),
  totals: () => import('./commands/totals.ts'),
  cutover: () => import('./commands/cutover.ts'),
  clearing: () => import('./commands/clearing.ts'),
  suspense: () => import('./commands/suspense.ts'),
  links: () => import('./commands/links.ts'),
  advices: () => import('./commands/advices.ts'),
  originate: () => import('./commands/originate.ts'),
  disputes: () => import('./commands/disputes.ts'),
  books: () => import('./commands/books.ts'),
  audit: () => import('./commands/audit.ts'),
  migrate: () => import('./commands/migrate.ts'),
  notices: () => import('./commands/notices.ts'),
  rules: () => import('./commands/rules.ts'),
  trace: () => import('./commands/trace.ts'),
  'dead-letters': () => import('./commands/dead-letters.ts'),
  events: () => import('./commands/events.ts'),
  webhooks: () => import('./commands/webhooks.ts'),
  'log-events': () => import('./commands/log-events.ts'),
};

/** With only the command named `word` if there is one, and otherwise with all. */
export async function loadProgram(word?: string): Promise<Command> {
  const program = new Command('authline').description('A card authorization host for ISO 8583');
  const named = Object.entries(commands).filter(([name]) => name === word);
  for (const [, load] of named.length > 0 ? named : Object.entries(commands)) (await load()).register(program);
  return program;
}
