import { existsSync } from 'node:fs';
import * as z from 'zod';
import type { Grants } from '../shared/access/roles.ts';
import { createSignInLink, linkMinutes } from '../shared/operations/api-keys/sign-in-links.ts';
import { consoleFolder, notBuilt } from '../shared/platform/console-folder.ts';
import { parseSettings, readJsonFile } from '../shared/platform/settings-file.ts';
import type { HostOptions } from './host.ts';
import { connect } from './perform.ts';
import { runningHost } from './running-host.ts';

export interface LinkOptions extends HostOptions, Partial<Grants> {
  readonly name?: string;
  readonly url?: string;
}

function apiUrlOf({ deployment, data }: HostOptions): string | undefined {
  if (!deployment) return runningHost(data)?.api?.url;
  const outputs = z.record(z.string(), z.object({ ApiUrl: z.string().optional() }));
  return Object.values(parseSettings(outputs, readJsonFile(deployment), deployment)).find(({ ApiUrl }) => ApiUrl)
    ?.ApiUrl;
}

/** The token is in the fragment, which a browser sends to no server. A demo's cards are no secret, so it may reveal. */
export async function consoleLink(options: LinkOptions) {
  const { config, perform } = connect(options);
  const base = options.url ?? apiUrlOf(options);
  if (!base) throw new Error('this host has no console: add `"api": {}` to its configuration, and deploy it again');
  if (!/^https?:\/\//.test(base) || !URL.canParse(base)) throw new Error('--url: expected an address with https://');
  const { name, role = 'admin', reveal = config.demo && options.role === undefined } = options;
  const { token, expiresAtMs } = await perform(createSignInLink, { name, role, reveal });
  return { url: `${new URL(base).origin}/#link=${token}`, expiresAt: new Date(expiresAtMs).toISOString() };
}

export const linkTerms = `signs in once, within ${linkMinutes} minutes`;

/** What a local host prints when it has started. Output that may be kept in a log gets a link only from a demo. */
export async function consoleLines(data: string): Promise<string> {
  if (!process.stdout.isTTY && !runningHost(data)?.config.demo) return '';
  const { url } = await consoleLink({ data });
  const remark = existsSync(consoleFolder) ? `it ${linkTerms}; \`authline console\` makes another` : notBuilt;
  return `console ${url}\n        (${remark})\n`;
}
