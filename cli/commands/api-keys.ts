import { type Command, Option } from 'commander';
import { type Grants, roleSchema } from '../../shared/access/roles.ts';
import {
  createApiKey,
  listApiKeys,
  revokeApiKey,
  type ShownApiKey,
} from '../../shared/operations/api-keys/api-keys.ts';
import { type HostOptions, withHostOptions } from '../host.ts';
import { performOn, wholeList } from '../perform.ts';
import { aligned, labelled, type ReportOptions, report } from '../report.ts';

type Options = HostOptions & ReportOptions;

async function create({ name, role, reveal, ...options }: Options & Grants & { name: string }): Promise<void> {
  const { id, key } = await performOn(options)(createApiKey, { name, role, reveal });
  await report(options, { id, key }, `${labelled({ id, key })}\nKeep the key now: it cannot be shown again.`);
}

const rowOf = ({ id, name, role, reveal, createdAtMs, revokedAtMs }: ShownApiKey) => [
  id,
  name,
  reveal ? `${role}, reveal` : role,
  new Date(createdAtMs).toISOString(),
  revokedAtMs === undefined ? 'active' : 'revoked',
];

async function list(options: Options): Promise<void> {
  const { data } = await performOn(options)(listApiKeys, wholeList);
  await report(options, data, aligned(data.map(rowOf)) || 'No API keys.');
}

async function revoke(id: string, options: Options): Promise<void> {
  const key = await performOn(options)(revokeApiKey, { id });
  await report(options, key, aligned([rowOf(key)]));
}

export function register(program: Command): void {
  const keys = program.command('api-keys').description('Create, list and revoke the keys of the HTTP API');
  const command = (name: string) => withHostOptions(keys.command(name)).option('--json', 'print the result as JSON');

  command('create')
    .description('Make a key, and show it this once')
    .requiredOption('--name <name>', 'who or what will use it, for audit records')
    .addOption(new Option('--role <role>', 'what it may do').choices(roleSchema.options).makeOptionMandatory())
    .option('--reveal', "also let it see cards' numbers, which no role includes")
    .action(create);

  command('list').description('List the keys, newest first').action(list);

  command('revoke').description('Refuse a key from now on').argument('<id>', "the key's id").action(revoke);
}
