import type { HostPorts } from '../../cards/ports.ts';
import type { Peer } from '../../demo/exchange.ts';
import { firstThatComposes, type Way } from '../../demo/sample-messages.ts';
import type { IsoMessage } from '../../iso8583/message.ts';
import { causeOf } from '../../platform/log/cause.ts';
import { conflict, forbidden } from '../../platform/refusal.ts';
import { readItem } from '../../platform/table/item-kind.ts';
import { stopRef } from '../../switch/line-items.ts';

/** An acquirer's connection to one of the host's own links. */
export interface EdgeConnection {
  readonly link: string;
  readonly peer: Peer;
  close(): void;
}

export interface SimulationPorts extends HostPorts {
  /** Absent where the edge cannot be reached, as from a Lambda. It gives undefined if no link can be dialled. */
  readonly dialEdge?: () => Promise<EdgeConnection | undefined>;
}

export async function withTerminal<T>(
  { config, table, dialEdge }: SimulationPorts,
  work: (connection: EdgeConnection) => Promise<T>,
): Promise<T> {
  if (!config.demo) throw forbidden('not-a-demo', 'only a demo host simulates transactions');
  const connection = await dialEdge?.().catch((error: unknown) => {
    throw conflict('edge-unreachable', `the link takes no connection, and may be stopped: ${causeOf(error)}`);
  });
  if (!connection) {
    throw conflict('edge-unreachable', 'simulating needs a host on this machine, with a link that listens without TLS');
  }
  try {
    if (await readItem(table, stopRef(connection.link))) throw conflict('link-stopped', 'the link is stopped');
    return await work(connection);
  } finally {
    connection.close();
  }
}

/** The message in the first of its ways that the link's dialect has. */
export function composed<More>(
  what: string,
  ways: readonly Way<More>[],
  occasion: Parameters<Way<More>>[0],
): IsoMessage {
  const found = firstThatComposes(ways, occasion);
  if (found) return found.request;
  throw conflict('not-in-dialect', `${occasion.dialect.name} has no message for this ${what}`);
}
