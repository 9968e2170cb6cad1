import { join } from 'node:path';
import { compileLink } from '../../shared/dialects/compile-link.ts';
import type { EdgeConnection } from '../../shared/operations/simulate/terminal.ts';
import { readJsonFile } from '../../shared/platform/settings-file.ts';
import { hostFileName, hostFileSchema } from '../local/host-file.ts';
import { Terminal } from './terminal.ts';

/** Connects to the first link that listens without TLS, of the host that runs in this data folder. */
export async function dialEdge(dataDir: string): Promise<EdgeConnection | undefined> {
  const { config, listening } = hostFileSchema.parse(readJsonFile(join(dataDir, hostFileName)));
  for (const [link, settings] of Object.entries(config.links)) {
    const address = listening[link];
    if (!address || settings.tls) continue;
    const peer = await Terminal.connect(compileLink(settings), { ...address, timeoutMs: settings.deadlineMs + 5_000 });
    return { link, peer, close: () => peer.close() };
  }
  return undefined;
}
