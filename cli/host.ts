import { type Command, Option } from 'commander';
import * as z from 'zod';
import { dataFolder } from '../infra/local/data-folder.ts';
import { localClients } from '../infra/local/environment.ts';
import { defaultDataDir } from '../infra/local/host-file.ts';
import { openDatabase } from '../infra/local/sqlite/database.ts';
import { sqliteTable } from '../infra/local/sqlite/table.ts';
import { dialEdge } from '../infra/test-terminal/dial-edge.ts';
import { openPanVault } from '../shared/cards/pan-vault.ts';
import type { Config } from '../shared/config/config.ts';
import { demoConfig } from '../shared/config/demo.ts';
import { parseConfig, readConfigFile } from '../shared/config/read-config.ts';
import type { SimulationPorts } from '../shared/operations/simulate/terminal.ts';
import { type ClientOptions, dynamoClient, kmsClient, sqsClient } from '../shared/platform/aws/clients.ts';
import { type Resources, resourcesSchema } from '../shared/platform/aws/resources.ts';
import { kmsKey } from '../shared/platform/kms/kms.ts';
import { parseSettings, readJsonFile } from '../shared/platform/settings-file.ts';
import { dynamoTable } from '../shared/platform/table/dynamo-table.ts';
import type { Table } from '../shared/platform/table/table.ts';
import { runningHost } from './running-host.ts';

const defaultConfigFile = 'authline.json';

export interface HostOptions {
  readonly data: string;
  readonly deployment?: string;
  readonly config?: string;
  readonly endpoint?: string;
}

/** The flags by which every operator's command finds its host. */
export const withHostOptions = (command: Command): Command =>
  withDeploymentOptions(command.option('--data <dir>', 'the data folder of a running `authline dev`', defaultDataDir));

export const withDeploymentOptions = (command: Command): Command =>
  command
    .addOption(
      new Option('--deployment <file>', 'a deployment, by the file that `cdk deploy --outputs-file` wrote').conflicts(
        'data',
      ),
    )
    .option('--config <file>', "with --deployment: that deployment's configuration (default: authline.json)")
    .option('--endpoint <url>', 'with --deployment: the emulator that it was deployed to');

interface Location {
  readonly config: Config;
  readonly resources: Resources;
  readonly clients?: ClientOptions;
}

export const emulatorClients = (endpoint: string): ClientOptions => ({
  ...localClients(endpoint),
  region: process.env.AWS_REGION ?? 'us-east-1',
});

function locateDeployment(file: string, { config = defaultConfigFile, endpoint }: HostOptions): Location {
  const stacks = parseSettings(z.record(z.string(), z.record(z.string(), z.string())), readJsonFile(file), file);
  const found = Object.values(stacks).flatMap((outputs) => outputs.AuthlineResources ?? []);
  const [text] = found;
  if (text === undefined || found.length > 1) {
    throw new Error(`${file}: expected one output named AuthlineResources, found ${found.length}`);
  }
  const resources = parseSettings(resourcesSchema, JSON.parse(text), file);
  return { config: readConfigFile(config), resources, clients: endpoint ? emulatorClients(endpoint) : undefined };
}

const tableAt = ({ resources }: Location, client?: ClientOptions) => dynamoTable(dynamoClient(client), resources.table);

function connect(
  { config, resources }: Location,
  table: Table,
  clients: Partial<Record<'sqs' | 'kms', ClientOptions>>,
) {
  const kms = kmsClient(clients.kms);
  return {
    config,
    resources,
    table,
    sqs: sqsClient(clients.sqs),
    kmsKey: (name: keyof Resources['kmsKeys']) => kmsKey(kms, resources.kmsKeys[name]),
    vault: () => openPanVault(table, kmsKey(kms, resources.kmsKeys.pan)),
  };
}

export type Host = ReturnType<typeof connect> & Pick<SimulationPorts, 'dialEdge'>;

/** What a file is checked against without a host. */
export function dryRunConfig({ config, deployment }: HostOptions): Config {
  const file = config ?? (deployment && defaultConfigFile);
  return file ? readConfigFile(file) : parseConfig(demoConfig, 'the demo issuer');
}

export function openHost(options: HostOptions): Host {
  if (options.deployment) {
    const location = locateDeployment(options.deployment, options);
    return connect(location, tableAt(location, location.clients), { sqs: location.clients, kms: location.clients });
  }
  if (options.endpoint) throw new Error('--endpoint goes with --deployment: a running host is found by --data alone');
  const host = runningHost(options.data);
  if (!host) {
    throw new Error(`no host is running in ${options.data}: start one with \`authline dev --data ${options.data}\``);
  }
  const { dynamodb, sqs, kms } = host.endpoints;
  const table = dynamodb
    ? tableAt(host, localClients(dynamodb))
    : sqliteTable(openDatabase(dataFolder(options.data).table));
  const stores = connect(host, table, { sqs: localClients(sqs), kms: localClients(kms) });
  return { ...stores, dialEdge: () => dialEdge(options.data) };
}
