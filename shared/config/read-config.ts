import { dirname, resolve } from 'node:path';
import { compileLink } from '../dialects/compile-link.ts';
import { isDialectPath, readDialectFile } from '../dialects/engine/dialect-file.ts';
import { causeOf } from '../platform/log/cause.ts';
import { printable } from '../platform/printable.ts';
import { parseSettings, readJsonFile } from '../platform/settings-file.ts';
import { type Config, configSchema } from './config.ts';
import type { Link } from './link.ts';
import { storedName, underStoredNames } from './stored-names.ts';

function inlined(dialect: Link['dialect'], folder: string): Link['dialect'] {
  try {
    return typeof dialect === 'string' && isDialectPath(dialect) ? readDialectFile(resolve(folder, dialect)) : dialect;
  } catch (error) {
    throw new Error(`dialect: ${causeOf(error)}`);
  }
}

/** Checks that the dialect of a dialled link can compose its sign-on and echo, and can match their replies. */
function checkSignals(link: Link): void {
  const needs = [
    ['signOn', 'sign-on', link.dial?.signOn],
    ['echoEveryMs', 'echo', link.dial?.echoEveryMs],
  ] as const;
  for (const [setting, action] of needs.filter(([, , isWanted]) => isWanted)) {
    try {
      const message = compileLink(link).compose({ request: { kind: 'network', action }, stan: '1', nowMs: 0 });
      if (compileLink(link).matchKey(message) === undefined) throw new Error('its reply could not be matched');
    } catch (error) {
      throw new Error(`dial.${setting}: no ${action} can be sent (${causeOf(error)})`);
    }
  }
}

function checkKeys(link: Link): void {
  const dialect = compileLink(link);
  if (link.passwordKey !== undefined && !dialect.security.hasPassword)
    throw new Error(`passwordKey: no message of ${dialect.name} has a password`);
  if (link.dial?.newKeyEveryHours === undefined) return;
  if (link.keyChange?.key === undefined) throw new Error('dial.newKeyEveryHours: needs keyChange.key');
  try {
    dialect.compose({ request: { kind: 'key-request', purposes: ['pin'] }, stan: '1', nowMs: 0 });
  } catch {
    throw new Error(`dial.newKeyEveryHours: ${dialect.name} cannot ask for a key`);
  }
}

function checkPrivateFields(link: Link): void {
  for (const [name, path] of Object.entries(link.privateFields ?? {})) {
    const fault = compileLink(link).privateFields.fault(path);
    if (fault) throw new Error(`privateFields.${name}: ${fault}`);
  }
}

/** A retired link keeps what its data is read with, and loses every way to connect. */
const withoutTransport = ({ listen: _, dial: __, tls: ___, ...link }: Link): Link => link;

/** The configuration as the host runs it, in which every mention of a link or a product is by its stored name. */
function asStored(config: Config): Config {
  const { deployment } = config;
  const links = underStoredNames(config.links);
  for (const [name, link] of Object.entries(links)) if (link.retired) links[name] = withoutTransport(link);
  const routes = config.routes.map((route) => ({ ...route, to: storedName(links, route.to) }));
  if (deployment) {
    const ranges = Object.entries(deployment.edge.allowFrom).map(
      ([name, each]) => [storedName(links, name), each] as const,
    );
    deployment.edge.allowFrom = Object.fromEntries(ranges.filter(([name]) => !links[name]?.retired));
  }
  return { ...config, links, products: underStoredNames(config.products), routes };
}

/**
 * Checks everything that can be checked before traffic, so that a bad setting stops the start. Dialect files are looked
 * up from `folder` and inlined, so that the result needs no other file.
 */
export function parseConfig(value: unknown, source: string, folder = '.'): Config {
  const config = parseSettings(configSchema, value, source);
  for (const [name, link] of Object.entries(config.links)) {
    try {
      link.dialect = inlined(link.dialect, folder);
      compileLink(link);
      checkSignals(link);
      checkKeys(link);
      checkPrivateFields(link);
    } catch (error) {
      throw new Error(`${source}: links.${name}.${printable(causeOf(error))}`);
    }
  }
  return asStored(config);
}

export const readConfigFile = (path: string): Config => parseConfig(readJsonFile(path), path, dirname(path));
