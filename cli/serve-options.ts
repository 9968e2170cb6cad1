import { type Command, InvalidArgumentError, Option } from 'commander';
import { defaultDataDir, type StoreName, storeNames } from '../infra/local/host-file.ts';
import { parseAddress } from './address-option.ts';

export interface ServeOptions {
  readonly data: string;
  readonly port?: number;
  readonly apiPort?: number;
  readonly config?: string;
  readonly upstream?: { readonly host: string; readonly port: number };
  readonly endpoint?: string;
  readonly store?: StoreName;
  readonly json?: boolean;
}

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65_535) throw new InvalidArgumentError('Expected a port from 0 to 65535.');
  return Number(text);
}

function parseUpstream(text: string): ServeOptions['upstream'] {
  const address = parseAddress(text);
  if (address.port === 0) throw new InvalidArgumentError('Expected HOST:PORT, with a port from 1 to 65535.');
  return address;
}

function parseEndpoint(text: string): string {
  if (!/^https?:$/.test(URL.parse(text)?.protocol ?? '')) {
    throw new InvalidArgumentError('Expected a URL such as http://127.0.0.1:4566.');
  }
  return text;
}

export const withServeOptions = (command: Command): Command =>
  command
    .option('--data <dir>', 'where the host keeps its state and logs', defaultDataDir)
    .option('--port <n>', 'the port of the first link that listens; 0 picks a free one', parsePort)
    .option('--api-port <n>', 'the port of the HTTP API (default: 8580, or a free one if that is taken)', parsePort)
    .option('--config <file>', 'the configuration (default: the demo issuer)')
    .option('--upstream <host:port>', 'forward the cards that start 600000 to the issuer there', parseUpstream)
    .option('--endpoint <url>', "use this emulator's SQS, DynamoDB and KMS", parseEndpoint)
    .addOption(
      new Option('--store <name>', "where the table is kept (default: the folder's own, or sqlite)").choices(
        storeNames,
      ),
    )
    .option('--json', 'print each report as one line of JSON');
