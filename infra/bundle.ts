import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Config } from '../shared/config/config.ts';
import { decisionsOf } from '../shared/config/decision.ts';
import { compileLink, digestOfLink } from '../shared/dialects/compile-link.ts';
import { isEncoding } from '../shared/iso8583/format.ts';
import type { BundleOrder } from './bundle-code.ts';
import { entryPath } from './local/entry-path.ts';

export const bundleFiles = { code: 'index.mjs', config: 'authline.json' } as const;

function iconvCharsetsIn({ links }: Config): string[] {
  const wires = JSON.stringify(Object.values(links).map((link) => compileLink(link).checked.wire));
  const names = [...wires.matchAll(/"(?:encoding|text)":"([^"]+)"/g)].map(([, name = '']) => name);
  return [...new Set(names)].filter((name) => !isEncoding(name));
}

function dialectsIn({ links }: Config): string[] {
  const names = Object.values(links).flatMap(({ dialect }) =>
    typeof dialect === 'string' ? dialect : (dialect.extends ?? []),
  );
  return [...new Set(names)].sort();
}

/** The source of the bundle's own `checked-links.ts`. */
function checkedLinksSource({ links }: Config): string {
  const checked = new Map(
    Object.values(links).map((link) => [digestOfLink(link), JSON.stringify(compileLink(link).checked)]),
  );
  return `export const checkedLinks = new Map(${JSON.stringify([...checked])});`;
}

/**
 * Fills each folder with all that a function or the edge needs. An entry is a module's path from the package's root.
 * They are built together, so that the modules which they share are read once.
 */
export function bundleAll(parts: readonly { entry: string; folder: string }[], config: Config): void {
  for (const { folder } of parts) {
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    // The deployment section is left out, so that a new alarm address or address range does not redeploy the code.
    writeFileSync(join(folder, bundleFiles.config), JSON.stringify({ ...config, deployment: undefined }));
  }
  const order: BundleOrder = {
    files: parts.map(({ entry, folder }) => ({ entry: entryPath(entry), output: join(folder, bundleFiles.code) })),
    dialects: dialectsIn(config),
    charsets: iconvCharsetsIn(config),
    checkedLinks: checkedLinksSource(config),
    asksServices: decisionsOf(config).length > 0,
  };
  execFileSync(process.execPath, [entryPath('infra/bundle-code.ts')], { input: JSON.stringify(order) });
}

export function bundle(entry: string, config: Config, folder: string): string {
  bundleAll([{ entry, folder }], config);
  return folder;
}
