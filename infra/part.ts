import { join } from 'node:path';
import { Stack, Stage } from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import { queues } from '../events/topology.ts';
import type { Config } from '../shared/config/config.ts';
import type { Resources } from '../shared/platform/aws/resources.ts';
import { bundleAll, bundleFiles } from './bundle.ts';
import type { Data } from './data/data.ts';
import { nameOf, namespaceOf } from './settings.ts';

export interface HostProps {
  /** The parsed configuration, as `readConfigFile` gives it. */
  readonly config: Config;
  readonly data: Data;
}

/** What runs: a function or the edge. */
export interface Part {
  readonly name: string;
  readonly entry: string;
}

/** Where `bundleParts` leaves a part's code. */
export const folderOf = (scope: Construct, config: Config, { name }: Part): string =>
  join(Stage.of(scope)?.outdir ?? 'cdk.out', 'bundles', nameOf(config, name));

export function bundleParts(scope: Construct, config: Config, parts: readonly Part[]): void {
  const placed = parts.map((part) => ({ entry: part.entry, folder: folderOf(scope, config, part) }));
  bundleAll(placed, config);
}

/** Lambda allows 4 KB of environment, so the dead-letter queues are left out. `queueUrl` derives their URLs. */
const withoutDeadLetters = (resources: Resources): Resources => ({
  ...resources,
  queues: Object.fromEntries(Object.entries(resources.queues).filter(([name]) => Object.hasOwn(queues, name))),
});

export const environmentOf = (scope: Construct, { config, data }: HostProps) => ({
  AUTHLINE_CONFIG: bundleFiles.config,
  AUTHLINE_RESOURCES: Stack.of(scope).toJsonString(withoutDeadLetters(data.resources)),
  POWERTOOLS_METRICS_NAMESPACE: namespaceOf(config),
});
