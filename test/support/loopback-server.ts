import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { listen } from '../../infra/local/ports.ts';

/** An HTTP server that lasts for one test. `heard` has each request's `url`, `headers` and `body`. */
export async function loopbackServer(serve) {
  const heard = [];
  const server = createServer(async (request, response) => {
    heard.push({ url: request.url, headers: request.headers, body: await text(request) });
    serve(response, heard.at(-1));
  });
  const url = `http://127.0.0.1:${await listen(server, 0)}`;
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  return { url, heard };
}
